import { CANCEL_AFTER } from '../../protocol';
import type { Thread } from '../v8/thread';

const running = new WeakMap<Thread, { since: number; slowEvaluations: number }>();

/** Lets `cancelEvaluation` end the evaluation that `evaluate` starts. */
export async function cancellable<T>(thread: Thread, evaluate: () => Promise<T>): Promise<T> {
  running.set(thread, { since: performance.now(), slowEvaluations: thread.slowEvaluations });
  try {
    return await evaluate();
  } finally {
    running.delete(thread);
  }
}

/** Ends the evaluation that is under way in a thread, once that is safe. False if there is none that can be ended. */
export function cancelEvaluation(thread: Thread): boolean {
  const evaluation = running.get(thread);
  const { interruptEvaluation } = thread.link;
  if (!evaluation || !interruptEvaluation) return false;
  const cancel = (): void => {
    // At any other time the signal would reach the program. Messages that have arrived are read before this runs.
    if (running.get(thread) !== evaluation || thread.slowEvaluations !== evaluation.slowEvaluations) return;
    running.delete(thread);
    interruptEvaluation();
  };
  // A signal that came before the agent's guard is up would end the program, and no request can ask about that.
  setTimeout(() => setImmediate(cancel), Math.max(0, evaluation.since + CANCEL_AFTER - performance.now()));
  return true;
}
