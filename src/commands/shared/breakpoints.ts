import { isAbsolute } from 'node:path';
import type { BreakpointInfo, BreakpointTraits, Location } from '../../session';
import { UserError } from '../../support/errors';
import { AmbiguityError, type Context } from '../command';
import { parseExpression } from './arguments';
import { withChoice } from './choice';
import { splitLocation } from './location';

/** `[LOCATION] [if EXPR]`. */
export async function breakAt(args: string, context: Context, lifetime: BreakpointTraits['lifetime']): Promise<void> {
  const { location, rest } =
    args === '' || /^if\b(?![./:-])/i.test(args) ? { location: here(context), rest: args } : splitLocation(args);
  const [, condition] = /^if\b\s*([^]*)$/i.exec(rest) ?? [];
  if (rest !== '' && condition === undefined)
    throw new UserError(`Unexpected "${rest}" after the location. A condition starts with "if".`);
  await createBreakpoint(context, location, {
    lifetime,
    condition: condition === undefined ? undefined : parseExpression(condition, 'The condition'),
  });
}

export async function createBreakpoint(context: Context, asked: Location, traits: BreakpointTraits): Promise<void> {
  const noun = traits.log === undefined ? 'breakpoint' : 'logpoint';
  const set = (at: Location): Promise<BreakpointInfo> =>
    context.session.setBreakpoint({ ...traits, at, frame: context.frame?.id });
  const breakpoint = await withChoice(context, asked, set).catch((error: unknown) => {
    if (!(error instanceof AmbiguityError) || traits.lifetime === 'hidden') throw error;
    throw new UserError(`${error.message}\nSo no ${noun} was set. Give more of the file's path.`);
  });
  const { id, place, location, isPending } = breakpoint;
  if (asked.kind === 'line' && place && place.line !== asked.line)
    context.say(`Line ${asked.line} has no code, so it moved to line ${place.line}.`);
  if (traits.lifetime === 'hidden') return;
  const isMissing = !place && location.file !== undefined && isAbsolute(location.file);
  const note = isPending ? ` (pending${isMissing ? ': there is no such file yet' : ''})` : '';
  context.say(`Created ${noun} ${id} at ${placeOf(breakpoint, context)}${note}`, breakpointData(breakpoint));
}

export function placeOf({ place, location }: BreakpointInfo, context: Context): string {
  if (place) return `${context.shown(place.path)}:${place.line}`;
  const file = location.file === undefined ? '' : `${context.shown(location.file)}:`;
  return file + (location.kind === 'line' ? location.line : location.name);
}

export function breakpointData(breakpoint: BreakpointInfo): object {
  const { id, place, location, condition, log, isEnabled, lifetime, hitCount, ignoreCount, commands } = breakpoint;
  return {
    id,
    file: place?.path ?? location.file,
    line: place?.line ?? (location.kind === 'line' ? location.line : undefined),
    function: location.kind === 'function' ? location.name : undefined,
    ...{ condition, log, enabled: isEnabled, temporary: lifetime === 'once', pending: breakpoint.isPending },
    ...{ hits: hitCount, ignore: ignoreCount, commands },
  };
}

function here({ frame }: Context): Location {
  if (!frame) throw new UserError('There is no current line. Give a location.');
  return { kind: 'line', file: frame.path, line: frame.line };
}
