import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import { UserError } from '../../support/errors';
import { handler, type Handlers, maybe, whole } from '../handler';
import type { Parts } from '../parts';
import { errorsOf, reasonOf } from '../stop-words';

const CLASS_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const FRAMES = 20;

export const EXCEPTION_FILTERS: DebugProtocol.ExceptionBreakpointsFilter[] = [
  {
    filter: 'uncaught',
    label: 'Crashes',
    description: 'Stop where an error that ends the program was thrown.',
    default: true,
  },
  {
    filter: 'failures',
    label: 'Failures',
    description: 'Stop where a test fails, or where an error becomes a 5xx reply.',
  },
  {
    filter: 'all',
    label: 'All throws',
    description: 'Stop where your code throws or rejects, caught or not.',
    supportsCondition: true,
    conditionDescription: 'Classes, such as: TypeError, RangeError',
  },
];

export function exceptionRequests({ session, editor, setup, run }: Parts): Handlers {
  return {
    setExceptionBreakpoints: handler(
      {
        filters: z.array(z.string()),
        filterOptions: z.optional(z.array(z.object({ filterId: z.string(), condition: maybe.text }))),
      },
      async ({ filters, filterOptions = [] }): Promise<DebugProtocol.SetExceptionBreakpointsResponse['body']> => {
        const wanted = [...filters.map((filterId) => ({ filterId, condition: '' })), ...filterOptions].map(
          ({ filterId, condition = '' }) => {
            const classes = condition.split(/[\s,]+/).filter((name) => name !== '');
            return { filterId, classes, message: refusalOf(filterId, classes) };
          },
        );
        const chosen = (id: string): typeof wanted =>
          wanted.filter(({ filterId, message }) => filterId === id && !message);
        setup.filters = { crashes: chosen('uncaught').length > 0, failures: chosen('failures').length > 0 };
        session.setCatchpoints(chosen('all').flatMap(({ classes }) => (classes.length > 0 ? classes : 'all')));
        session.prefer(setup.preferences);
        await session.refresh();
        return { breakpoints: wanted.map(({ message }) => ({ verified: message === undefined, message })) };
      },
    ),
    exceptionInfo: handler(
      { threadId: whole },
      async ({ threadId }): Promise<DebugProtocol.ExceptionInfoResponse['body']> => {
        const stop = await run.stopOf(threadId);
        const details = detailsOf(errorsOf(stop));
        if (!details) throw new UserError(`Thread ${threadId} has not stopped for an error.`);
        const frames = await session.stack(stop.id, FRAMES);
        const stackTrace = frames.map(
          (frame) => `    at ${frame.function} (${editor.shown(frame.path)}:${frame.line}:${frame.column})`,
        );
        const { description, text } = reasonOf(stop);
        return {
          exceptionId: details.typeName ?? 'Error',
          description: stop.failure ? `${description}\n${text}` : text,
          breakMode: stop.caught ? 'always' : stop.failure ? 'userUnhandled' : 'unhandled',
          details: { ...details, evaluateName: '$error', stackTrace: stackTrace.join('\n') },
        };
      },
    ),
  };
}

function refusalOf(filter: string, classes: string[]): string | undefined {
  if (!EXCEPTION_FILTERS.some((known) => known.filter === filter)) return `There is no filter "${filter}".`;
  const isValid = filter === 'all' ? classes.every((name) => CLASS_NAME.test(name)) : classes.length === 0;
  return isValid ? undefined : 'Only "All throws" takes a condition, which is a list of class names.';
}

function detailsOf([error, ...causes]: string[]): DebugProtocol.ExceptionDetails | undefined {
  if (error === undefined) return undefined;
  const [, typeName, message = error] = /^([\w$]+)(?: \[\w+\])?: ([^]*)$/.exec(error) ?? [];
  const cause = detailsOf(causes);
  return { typeName, message, innerException: cause && [cause] };
}
