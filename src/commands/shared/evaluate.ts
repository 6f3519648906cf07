import type { DisplayValue } from '../../protocol';
import { type NamedResult, type Result, SessionError, type StopInfo, type View } from '../../session';
import { NOT_INITIALISED } from '../../sources';
import { UserError } from '../../support/errors';
import type { Context, NamedValue } from '../command';
import { describeProblem, NO_WAIT } from './problems';

/** For a stop that has taken the place of the present one. */
export async function keepSelection(context: Context, stop: StopInfo): Promise<void> {
  const { frame, session } = context;
  context.frame = stop.frame;
  context.listing = undefined;
  if (frame?.isTopLevel) context.frame = await session.topLevel({ file: frame.path });
}

/** A failure is thrown as a SessionError. */
export async function evaluate(
  code: string,
  view: View,
  context: Context,
  isTyped = false,
): Promise<Exclude<Result, { kind: 'failed' }>> {
  if (code === '') throw new UserError('The expression is missing.');
  const { session, frame } = context;
  const { result, declared, stop } = await session.evaluate({ frame: frame?.id, code, view, isTyped });
  if (stop) await keepSelection(context, stop);
  for (const name of declared)
    context.say(
      `(The program has no "${name}" here, so it is a variable of the prompt. For a global, use globalThis.${name}.)`,
    );
  if (result.kind === 'failed') throw new SessionError(result.problem);
  return result;
}

export async function printValue(code: string, style: 'normal' | 'full', context: Context): Promise<void> {
  const result = await evaluate(code, style, context, true).catch((error: unknown) => {
    if (!(error instanceof SessionError)) throw error;
    const { problem } = error;
    // To ask for the variable itself is no mistake, and this is the answer.
    if (problem.code === 'lost-value' && problem.reason === NOT_INITIALISED && problem.name === code)
      return context.report({ kind: 'value', text: `<${problem.reason}>` });
    if (problem.code !== 'pending') throw error;
    const { obstacle } = problem;
    const later = context.stop?.crash ? '' : ' Its outcome will be printed at a later stop.';
    context.say(`The promise is pending.${later}${obstacle ? ` ${NO_WAIT[obstacle]}` : ''}`);
  });
  if (result?.kind !== 'value') return;
  context.report({ kind: 'value', text: result.value.preview });
  if (!result.value.isCut) return;
  context.say(
    `(cut: to see more, ${style === 'normal' ? 'use pp, or ' : ''}print a part, such as $_.slice(100, 200) or one property)`,
  );
}

/** Nothing is shown for a display while its names are out of scope. */
export async function displayValues({ session, frame }: Context, id?: number): Promise<DisplayValue[]> {
  return (await session.displayValues({ frame: frame?.id, id })).map(({ id, expression, result }) => {
    const isOutOfScope =
      result?.kind === 'failed' && result.problem.code === 'thrown' && result.problem.isReferenceError;
    return { id, expression, text: !result || isOutOfScope ? '' : textOf(result) };
  });
}

/** `isBrief` is for a list of arguments, which has no room for a reason. */
export function inWords(variables: NamedResult[], isBrief = false): NamedValue[] {
  return variables.map(({ name, result }) => {
    if (!result || (isBrief && result.kind === 'failed')) return { name, value: '?' };
    const problem = result.kind === 'failed' ? result.problem : undefined;
    return {
      name,
      value: problem?.code === 'lost-value' && problem.name === name ? `<${problem.reason}>` : textOf(result),
    };
  });
}

function textOf(result: Result): string {
  return result.kind === 'failed'
    ? `<${describeProblem(result.problem)}>`
    : result.kind === 'value'
      ? result.value.preview
      : '';
}
