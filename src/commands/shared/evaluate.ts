import { describeResult, type Result, type View } from '../../session/evaluate/evaluation';
import { UserError } from '../../support/errors';
import type { Context } from '../command';

/** What an evaluation threw, or why it was not run. */
export class EvaluationError extends UserError {
  constructor(
    message: string,
    /** Whether the input may have been meant as a command. */
    readonly isUnrecognised: boolean,
  ) {
    super(message);
  }
}

export async function evaluate(
  input: string,
  view: View,
  context: Context,
  isTyped = false,
): Promise<Extract<Result, { kind: 'value' | 'items' | 'pending' }>> {
  if (input === '') throw new UserError('The expression is missing.');
  const result = await context.session.evaluation().one(input, view, isTyped);
  if (result.kind === 'value' || result.kind === 'items' || result.kind === 'pending') return result;
  const text = describeResult(result);
  const stack = result.kind === 'thrown' && context.settings.stack_on_error ? result.stack : undefined;
  // The frames from the evaluation outwards are the debugger's.
  const frames = stack?.split('\n').filter((line) => /^\s+at /.test(line)) ?? [];
  const own = frames.slice(
    0,
    Math.max(
      1,
      frames.findIndex((line) => line.includes('eval at ')),
    ),
  );
  throw new EvaluationError([text, ...own].join('\n'), /^(Reference|Syntax)Error/.test(text));
}

export async function printValue(input: string, style: 'normal' | 'full', context: Context): Promise<void> {
  const declared = context.session.stop?.replay ? [] : await context.session.evaluation().declareUnknownTargets(input);
  for (const name of declared)
    context.say(
      `(The program has no "${name}" here, so it is a variable of the prompt. For a global, use globalThis.${name}.)`,
    );
  const result = await evaluate(input, style, context, true);
  if (result.kind !== 'value')
    return context.say('The promise is pending. Its outcome will be printed at a later stop.');
  context.report({ kind: 'value', text: result.text });
  if (!result.isCut) return;
  context.say(
    `(cut: to see more, ${style === 'normal' ? 'use pp, or ' : ''}print a part, such as $_.slice(100, 200) or one property)`,
  );
}
