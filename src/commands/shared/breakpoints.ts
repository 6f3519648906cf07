import { isAbsolute } from 'node:path';
import type { Breakpoint, Location } from '../../session/model/plan';
import { UserError } from '../../support/errors';
import { parseExpression } from './arguments';
import { AmbiguityError, type Context } from '../command';
import { splitLocation } from './location';

type Traits = Pick<Breakpoint, 'lifetime' | 'condition' | 'log'>;

/** `[LOCATION] [if EXPR]`. */
export async function breakAt(args: string, context: Context, lifetime: Traits['lifetime']): Promise<void> {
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

export async function createBreakpoint(context: Context, asked: Location, traits: Traits): Promise<Breakpoint> {
  const { session } = context;
  const noun = traits.log === undefined ? 'breakpoint' : 'logpoint';
  const resolving = context.locator().resolve(asked);
  const { location, file, line, codeLine } = await resolving.catch((error: unknown) => {
    if (!(error instanceof AmbiguityError) || traits.lifetime === 'hidden') throw error;
    throw new UserError(`${error.message}\nSo no ${noun} was set. Give more of the file's path.`);
  });
  if (file && codeLine === undefined) {
    const what =
      asked.kind === 'function' ? `in ${asked.name}` : `at or after line ${line} of ${context.shown(file.path)}`;
    throw new UserError(`There is no code ${what}.`);
  }
  const place = file && codeLine !== undefined ? { path: file.path, line: codeLine } : undefined;
  const fields = {
    ...traits,
    location,
    place,
    isEnabled: true,
    ignoreCount: 0,
    hitCount: 0,
    commands: [],
    isAnnounced: false,
  };
  const breakpoint = session.plan.breakpoints.add(fields, traits.lifetime === 'hidden');
  await session.refresh();
  breakpoint.isAnnounced = traits.lifetime !== 'hidden';
  const at = breakpoint.place?.line;
  if (asked.kind === 'line' && at !== undefined && at !== asked.line)
    context.say(`Line ${asked.line} has no code, so it moved to line ${at}.`);
  if (!breakpoint.isAnnounced) return breakpoint;
  const isMissing = !breakpoint.place && location.file !== undefined && isAbsolute(location.file);
  const note = session.isPending(breakpoint) ? ` (pending${isMissing ? ': there is no such file yet' : ''})` : '';
  context.say(
    `Created ${noun} ${breakpoint.id} at ${placeOf(breakpoint, context)}${note}`,
    breakpointData(breakpoint, context),
  );
  return breakpoint;
}

export function placeOf({ place, location }: Breakpoint, context: Context): string {
  if (place) return `${context.shown(place.path)}:${place.line}`;
  const file = location.file === undefined ? '' : `${context.shown(location.file)}:`;
  return file + (location.kind === 'line' ? location.line : location.name);
}

export function breakpointData(breakpoint: Breakpoint, { session }: Context): object {
  const { id, place, location, condition, log, isEnabled, lifetime, hitCount, ignoreCount, commands } = breakpoint;
  return {
    id,
    file: place?.path ?? location.file,
    line: place?.line ?? (location.kind === 'line' ? location.line : undefined),
    function: location.kind === 'function' ? location.name : undefined,
    ...{ condition, log, enabled: isEnabled, temporary: lifetime === 'once', pending: session.isPending(breakpoint) },
    ...{ hits: hitCount, ignore: ignoreCount, commands },
  };
}

export function listedBreakpoints({ session }: Context): Breakpoint[] {
  return session.plan.breakpoints.all().filter(({ lifetime }) => lifetime !== 'hidden');
}

function here({ session: { frame } }: Context): Location {
  if (!frame) throw new UserError('There is no current line. Give a location.');
  return { kind: 'line', file: frame.position.path, line: frame.position.line };
}
