// An edit that waits for a call must go in as soon as that has ended, before the next call can start.
import { REQUEST_SCRIPT } from '../../protocol';
import type { Plan } from '../model/plan';
import type { ReliableSteps } from '../stepping/reliable-steps';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { retryEdits, waitingIn } from './reload';

const OWNER = 'reload';
// Each try goes through the heap. Calls that overlap all the time must not make the program crawl.
const MOST_RETURNS = 20;
const [FIRST_RETRY, LAST_RETRY] = [100, 5000];

/** Runs until a stop. */
export async function runWithRetries(steps: ReliableSteps, plan: Plan): Promise<never> {
  const { thread } = steps;
  if (waitingIn(thread).size === 0) return steps.forever();
  let returns = 0;
  const stopProbing = async (): Promise<void> => {
    await steps.secure();
    thread.probes.clear(OWNER);
    await thread.probes.apply();
  };
  const atPause = async ({ hit, top }: Pause): Promise<void> => {
    if (hit?.owners.includes(OWNER)) {
      if (++returns === MOST_RETURNS) await stopProbing();
      // The step ends in the caller, or in the function that awaits this one. With neither, the agent pauses.
      await thread.agent.call('edits.pauseSoon');
      await steps.go('stepOut', undefined, 'running');
    } else if (top.script?.url !== REQUEST_SCRIPT) return;
    await retryEdits(steps, plan, 'keep');
  };
  await probeReturns(thread);
  const stopTimer = pauseNowAndThen(thread);
  try {
    return await steps.forever(atPause);
  } finally {
    stopTimer();
    await stopProbing();
  }
}

async function probeReturns(thread: Thread): Promise<void> {
  for (const { old, changes } of waitingIn(thread).values()) {
    for (const { before } of changes) {
      const locations = await old.breakLocations({ start: before.start, end: before.end + 1 });
      thread.probes.add(
        OWNER,
        old,
        locations.filter(({ type }) => type === 'return'),
      );
    }
  }
  await thread.probes.apply();
}

/** A call that throws passes no return. Gives a function that ends this. */
function pauseNowAndThen(thread: Thread): () => void {
  let timer: NodeJS.Timeout;
  const wait = (delay: number): void => {
    timer = setTimeout(() => {
      if (waitingIn(thread).size === 0) return;
      if (!thread.isHalted) thread.inBackground(thread.agent.call('edits.pauseSoon'));
      wait(Math.min(2 * delay, LAST_RETRY));
    }, delay).unref();
  };
  wait(FIRST_RETRY);
  return () => clearTimeout(timer);
}
