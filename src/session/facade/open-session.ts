import { ConnectionClosed, type Launcher } from '../../inspector';
import type { Problem } from '../../protocol';
import type { Notice, Notifier } from '../model/events';
import { problemIn, SessionError } from '../model/session-error';
import { SessionCore } from '../session';
import { Ids } from './ids';
import { planRequests } from './plan-requests';
import { runRequests } from './run-requests';
import type { Session } from './session';
import { sourceRequests } from './source-requests';
import { stopRequests } from './stop-requests';

/** With `stopsAtEntry`, the first line of the launcher's file is a stop. */
export function openSession(launcher: Launcher, stopsAtEntry: boolean): Session {
  const listeners = new Set<(notice: Notice) => void>();
  const warned = new Set<string>();
  const notifier: Notifier = {
    send: (notice) => listeners.forEach((listener) => listener(notice)),
    warnOnce(problem, kind = 'warning') {
      const key = JSON.stringify(problem);
      if (warned.has(key)) return;
      warned.add(key);
      notifier.send({ kind, problem });
    },
    fail(error) {
      void core.isLost().then((isLost) => isLost || notifier.send({ kind: 'warning', problem: problemIn(error) }));
    },
  };
  const core = new SessionCore(launcher, stopsAtEntry, notifier);
  const ids = new Ids(core);
  const session: Session = {
    ...runRequests(core, ids),
    ...planRequests(core, ids),
    ...stopRequests(core, ids),
    ...sourceRequests(core, ids),
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
  const entries = Object.entries(session) as [string, (...args: unknown[]) => unknown][];
  return Object.fromEntries(entries.map(([name, request]) => [name, failingPlainly(request)])) as unknown as Session;

  /** Whatever a request throws leaves as a SessionError. */
  function failingPlainly(request: (...args: unknown[]) => unknown): typeof request {
    return (...args) => {
      try {
        const outcome = request(...args);
        return outcome instanceof Promise ? outcome.catch(explain) : outcome;
      } catch (error) {
        throw new SessionError(problemIn(error));
      }
    };
  }

  /** A thread that has ended fails in all sorts of ways. */
  async function explain(error: unknown): Promise<never> {
    const problem: Problem = problemIn(error);
    const isLost = error instanceof ConnectionClosed || (problem.code === 'internal' && (await core.isLost()));
    throw new SessionError(isLost ? { code: 'thread-ended' } : problem);
  }
}
