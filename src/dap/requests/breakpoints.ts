import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import { parseExpression, parseLocation } from '../../commands';
import { type BreakpointTraits, type Location, locationOf, SessionError } from '../../session';
import { UserError } from '../../support/errors';
import { type Extras, traitsOf } from '../breakpoint-traits';
import type { Wish } from '../breakpoints';
import { handler, type Handlers, maybe, whole } from '../handler';
import type { Parts } from '../parts';
import type { FrameReference } from '../references';

const EXTRAS = { condition: maybe.text, hitCondition: maybe.text, logMessage: maybe.text };
const SOURCE = z.object({ path: maybe.text, sourceReference: maybe.whole });

export function breakpointRequests({ session, editor, breakpoints, run }: Parts): Handlers {
  /** What each `dataId` stands for. */
  const watchable = new Map<string, { expression: string; frame: FrameReference }>();
  return {
    setBreakpoints: handler(
      {
        source: SOURCE,
        breakpoints: z.optional(z.array(z.object({ line: whole, column: maybe.whole, ...EXTRAS }))),
        lines: z.optional(z.array(whole)),
      },
      ({ source, lines = [], breakpoints: wanted = lines.map((line) => ({ line, column: undefined })) }) => {
        const file = editor.pathOf(source);
        const wishes = wanted.map(({ line, column, ...extras }) =>
          wishFor([line, column], extras, () => ({
            ...{ kind: 'line', file, line: Math.max(1, editor.lineFrom(line)) },
            column: column === undefined ? undefined : editor.columnFrom(column) || undefined,
          })),
        );
        return breakpoints.replace('line', file, wishes);
      },
    ),
    setFunctionBreakpoints: handler({ breakpoints: z.array(z.object({ name: z.string(), ...EXTRAS })) }, (args) => {
      const wishes = args.breakpoints.map(({ name, ...extras }) =>
        wishFor(name, extras, () => parseLocation(name.trim())),
      );
      return breakpoints.replace('function', '', wishes);
    }),
    dataBreakpointInfo: handler(
      { name: z.string(), variablesReference: maybe.whole, frameId: maybe.whole },
      async ({ name, variablesReference, frameId }): Promise<DebugProtocol.DataBreakpointInfoResponse['body']> => {
        const container = variablesReference ? run.references.container(variablesReference) : undefined;
        const { frame } = await run.frameOf(container?.frame ?? frameId);
        const child = container && run.references.childOf(container, name);
        const expression = container ? child?.code : parseExpression(name, 'The expression');
        if (expression === undefined)
          return { dataId: null, description: 'Only a variable, or a path of properties from one, can be watched.' };
        const dataId = `${expression} (${crypto.randomUUID()})`;
        watchable.set(dataId, { expression, frame });
        return { dataId, description: expression, accessTypes: ['write'], canPersist: false };
      },
    ),
    setDataBreakpoints: handler(
      { breakpoints: z.array(z.object({ dataId: z.string(), accessType: maybe.text, ...EXTRAS })) },
      (args) => {
        const wishes = args.breakpoints.map(({ dataId, accessType = 'write', condition, hitCondition }): Wish => ({
          key: JSON.stringify([dataId, accessType, condition, hitCondition]),
          async set() {
            const { expression, frame } = watchable.get(dataId) ?? {};
            if (expression === undefined)
              throw new UserError('This data breakpoint is from another session. Set it again.');
            if (accessType !== 'write' || condition || hitCondition)
              throw new UserError('A data breakpoint stops at every change: it sees no reads, and takes no condition.');
            await run.frameOf(frame);
            return [(await session.setWatch({ expression, frame: frame?.id, command: 'watch', stops: true })).id];
          },
        }));
        return breakpoints.replace('data', '', wishes);
      },
    ),
  };

  function wishFor(place: unknown, extras: Extras, location: () => Location): Wish {
    const { condition, hitCondition, logMessage } = extras;
    const key = JSON.stringify([place, condition || '', hitCondition || '', logMessage || '']);
    return { key, set: () => setAll(location(), traitsOf(extras)) };
  }

  /** An editor cannot ask which of several functions is meant, so each gets the breakpoint. */
  async function setAll(at: Location, traits: BreakpointTraits): Promise<number[]> {
    try {
      return [(await session.setBreakpoint({ ...traits, at })).id];
    } catch (error) {
      if (!(error instanceof SessionError) || error.problem.code !== 'ambiguous-location') throw error;
      const numbers: number[] = [];
      for (const candidate of error.problem.candidates)
        numbers.push(...(await setAll(locationOf(candidate) ?? { ...at, file: candidate.path }, traits)));
      return numbers;
    }
  }
}
