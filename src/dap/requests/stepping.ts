import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Motion, StopInfo } from '../../session';
import { UserError } from '../../support/errors';
import { type Handler, handler, type Handlers, type Later, maybe, whole } from '../handler';
import type { Parts } from '../parts';

const THREAD = { threadId: whole, targetId: maybe.whole };

/** A motion of the program, or a way through the record. */
type Way = Motion | (() => Promise<StopInfo>);

export function steppingRequests({ session, run }: Parts): Handlers {
  const forward = (): Promise<StopInfo> => session.travel(1);
  const step = (stop: StopInfo, kind: 'step' | 'next'): Way =>
    stop.replay ? forward : { kind: stop.frame ? kind : 'step', count: 1 };
  return {
    continue: mover((stop) => (stop.replay ? () => session.travelToBreakpoint(1) : { kind: 'continue' }), {
      allThreadsContinued: false,
    }),
    next: mover((stop) => step(stop, 'next')),
    stepIn: mover((stop, target) =>
      target === undefined || stop.replay ? step(stop, 'step') : { kind: 'into', calls: [target] },
    ),
    stepOut: mover((stop) => {
      if (stop.replay)
        throw new UserError('There is no stepping out in the past. Step forward, or continue to the present.');
      return { kind: stop.frame ? 'finish' : 'step', count: 1 };
    }),
    stepBack: mover(() => () => session.travel(-1)),
    reverseContinue: mover(() => () => session.travelToBreakpoint(-1)),
    restartFrame: handler(
      { frameId: whole },
      async ({ frameId }, later) => {
        const { stop, frame } = await run.frameOf(frameId);
        await go(stop, () => ({ kind: 'redo' }), later, frame.id);
      },
      'move',
    ),
    stepInTargets: handler(
      { frameId: whole },
      async ({ frameId }): Promise<DebugProtocol.StepInTargetsResponse['body']> => {
        const { stop, frame } = await run.frameOf(frameId);
        const calls =
          frame.id === stop.frame?.id && !stop.replay && !obstacleAt(stop) ? await session.callsOfLine() : [];
        return { targets: calls.map(({ key, callee }) => ({ id: key, label: `${callee}(…)` })) };
      },
    ),
    pause: handler(
      { threadId: whole },
      async ({ threadId }, later) => {
        const { stop, state } = session.status();
        if (state === 'running') return session.interrupt(threadId);
        if (!stop) throw new UserError('The program is not running.');
        const paused = await session.switchThread(threadId);
        later(() => run.show(paused));
      },
      'move',
    ),
  };

  function mover(wayFrom: (stop: StopInfo, target?: number) => Way, body?: object): Handler {
    const move = async (
      { threadId, targetId }: { threadId: number; targetId?: number },
      later: Later,
    ): Promise<object | undefined> => {
      const stop = await run.stopOf(threadId);
      await go(stop, () => wayFrom(stop, targetId), later);
      return body;
    };
    return handler(THREAD, move, 'move');
  }

  async function go(from: StopInfo, choose: () => Way, later: Later, frame?: number): Promise<void> {
    try {
      const way = choose();
      if (typeof way === 'function') {
        const stop = await way();
        run.references.drop(stop.thread.id);
        return later(() => run.show(stop));
      }
      const obstacle = way.kind === 'continue' ? undefined : obstacleAt(from);
      if (obstacle) throw new UserError(obstacle);
      await run.move(way, frame);
      later(() => run.follow());
    } catch (error) {
      // Some editors take the thread for running as soon as they have asked.
      if (session.status().stop) later(() => run.show({ ...from, isNew: false }));
      throw error;
    }
  }
}

function obstacleAt({ crash, failure, hasPassed }: StopInfo): string | undefined {
  if (failure) return 'There is no stepping on from a failure. Continue to the next one.';
  if (crash) return 'There is no stepping on after a crash. Continue to let the program end, or restart it.';
  return hasPassed ? 'There is no stepping on from this stop, as its code has run on. Continue instead.' : undefined;
}
