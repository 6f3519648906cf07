import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import { completeCode, NO_WAIT } from '../../commands';
import { SessionError, type Value, type View } from '../../session';
import { UserError } from '../../support/errors';
import { handler, type Handlers, type Later, maybe, whole } from '../handler';
import type { Parts } from '../parts';
import { shownValue } from '../shown-value';

const PATH = /^[\w$]+(\??\.#?[\w$]+|\[\d+\])*$/;
const VIEWS: Record<string, View | undefined> = { repl: 'normal', clipboard: 'full' };

export function evaluationRequests({ session, editor, run }: Parts): Handlers {
  return {
    evaluate: handler(
      { expression: z.string(), frameId: maybe.whole, context: maybe.text },
      async ({ expression, frameId, context = 'repl' }, later): Promise<DebugProtocol.EvaluateResponse['body']> => {
        const code = expression.trim();
        if (code === '') throw new UserError('The expression is missing.');
        const { frame } = await run.frameOf(frameId);
        const value =
          context === 'hover'
            ? await session.peek({ frame: frame.id, code })
            : await evaluate(code, frame.id, context, later);
        const { value: result, ...more } = shownValue(value, run.references, frame, PATH.test(code) ? code : undefined);
        return { result, ...more };
      },
      'evaluation',
    ),
    completions: handler(
      { text: z.string(), column: whole, line: maybe.whole, frameId: maybe.whole },
      async ({ text, column, line, frameId }): Promise<DebugProtocol.CompletionsResponse['body']> => {
        if (!session.status().stop) return { targets: [] };
        const { stop, frame } = await run.frameOf(frameId);
        const typed = text.split('\n')[line === undefined ? 0 : editor.lineFrom(line) - 1] ?? '';
        const before = typed.slice(0, Math.max(0, editor.columnFrom(column) - 1));
        const { word, candidates } = await completeCode(before, { session, stop, frame });
        const type = before.endsWith(`.${word}`) ? 'property' : 'variable';
        // With no `start`, editors replace the word before the cursor, and they differ in how they count one.
        return { targets: candidates.map((label) => ({ label, type, length: word.length })) };
      },
    ),
  };

  async function evaluate(code: string, frame: number | undefined, context: string, later: Later): Promise<Value> {
    const isTyped = context === 'repl';
    const from = await run.stopOf();
    const request = { frame, code, isTyped, view: Object.hasOwn(VIEWS, context) ? (VIEWS[context] as View) : 'glance' };
    const { result, declared, stop } = await session.evaluate(request).catch((error: unknown) => {
      // The program has stopped somewhere else.
      if (error instanceof SessionError && error.problem.code === 'wait-interrupted') later(() => run.moveOn(from));
      throw error;
    });
    // What the code has printed belongs before its value.
    await session.flushOutput();
    for (const name of declared) editor.say(`The program has no "${name}" here, so it is a variable of the console.`);
    if (stop) run.references.replaceFrame(from.thread.id, from.frame?.id, stop.frame?.id);
    if (stop) later(() => run.refreshStack(stop));
    else if (isTyped) later(() => run.refreshVariables(from));
    if (result.kind === 'value') return result.value;
    const problem = result.kind === 'failed' ? result.problem : ({ code: 'cancelled' } as const);
    if (problem.code !== 'pending') throw new SessionError(problem);
    const cause = problem.obstacle ? NO_WAIT[problem.obstacle] : 'Only the debug console waits for one.';
    throw new UserError(`The promise is pending. ${cause}`);
  }
}
