// V8 passes over most skipped code by itself. This gets a step out of the rest.
import { maySuspendAt } from '../../sources';
import { isMachinery } from '../../support/machinery';
import type { EntryScope } from '../breakpoints/instrumenter';
import type { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { ReliableSteps } from './reliable-steps';

// The parts of Node that call none of the user's functions before they return, custom inspection aside.
const SELF_CONTAINED = new RegExp(
  '^node:(path|url|os|buffer|querystring|fs|timers|internal/(console/|url|buffer|fs/|encoding|timers|errors|validators|' +
    'util/(inspect|types)|process/task_queues|perf/|(inspector_)?async_hook|promise_hooks|bootstrap/realm))',
);

// The functions in there that do.
const DISPATCHER =
  /^(forEach|callbackTrampoline|defaultTriggerAsyncIdScope|processT|runNextTicks|runMicrotask|listOnTimeout)/;

const REQUIRE = 'node:internal/modules/helpers';
// A step takes about as long as the breakpoints for this much of the user's code, and more for each frame.
const CHARACTERS_PER_STEP = 100;
const CHARACTERS_PER_FRAME = 25;

/** One move from a pause in skipped code towards the next code of the user's that runs. */
export async function leaveSkipped(steps: ReliableSteps, pause: Pause): Promise<Pause> {
  const { script } = pause.top;
  if (script?.url.startsWith('wasm:')) return withCallersCaught(steps, pause, () => runToEntry(steps, 'all'));
  if (!isNodes(pause.top)) {
    await script?.passOver((path) => steps.skip.isSkipped(path));
    return steps.into(pause);
  }
  // Node's code that is not in its start-up snapshot is passed over from here on.
  if (!steps.hasEnteredLast) return steps.into(pause);
  const caller = await pause.nearestUserFrame(steps.skip);
  const between = caller ? pause.frames.slice(0, pause.frames.indexOf(caller)) : [];
  if (caller && between.every(isSelfContained)) return outOfNode(steps, pause, pause.depth - between.length);
  // All that `require` leads to is the files that it loads.
  if (between.at(-1)?.script?.url === REQUIRE) return withCallersCaught(steps, pause, () => runToEntry(steps, 'new'));
  return withCallersCaught(steps, pause, () => walk(steps, pause));
}

/** The caller may call its next function with no pause before, as `for await` does from Node 26 on. */
async function outOfNode(steps: ReliableSteps, from: Pause, depth: number): Promise<Pause> {
  let pause = from;
  while (pause.depth > depth && !pause.isThrow && !(await pause.top.isUsers(steps.skip)))
    pause = await steps.out(pause);
  return pause.isIncidental ? steps.outTo(pause, depth) : pause;
}

/**
 * Whether the pause is at the end of the last ES module of an import. From Node 22 on, V8 would step on to the `await`
 * that has started it, and miss the callbacks that run before that is over.
 */
export async function isAtEndOfImport({ top, frames: [, caller] }: Pause): Promise<boolean> {
  const { script } = caller ?? {};
  if (!top.isReturning || !caller || !script?.isInSnapshot || !script.url.endsWith('/esm/module_job')) return false;
  return (await caller.evaluate('this.url')) === top.script?.url;
}

/** Steps through Node's code, until that has cost as much as a breakpoint in each function that has no bell would. */
async function walk(steps: ReliableSteps, from: Pause): Promise<Pause> {
  const scripts = [...steps.thread.scripts.values()];
  let left = await steps.instrumenter.running.sizeOfSilent(scripts, (path) => steps.skip.isSkipped(path));
  for (let [previous, pause] = [from, from]; ;) {
    const price = CHARACTERS_PER_STEP + CHARACTERS_PER_FRAME * pause.depth;
    if (left < price || (await mayWait(pause.top))) return runToEntry(steps, 'all');
    const { pauseCount } = steps;
    const move = hasEnteredHelper(previous, pause) ? steps.outTo(pause, pause.depth - 1) : steps.into(pause);
    [previous, pause] = [pause, await move];
    left -= price * (steps.pauseCount - pauseCount);
    if (!isNodes(pause.top)) return pause;
  }
}

/** At an `await`, or the end of an async function, V8's step waits for one call to resume, and misses all others. */
async function mayWait(frame: Frame): Promise<boolean> {
  const at = await frame.load();
  if (!at || !/\b(async|yield)\b/.test(at.code.text)) return false;
  return (frame.isReturning && frame.body?.isAsync === true) || maySuspendAt(at.code, at.offset);
}

/** Whether to step out again. That must end in the caller, and V8 would pass over one that it was told to skip. */
function hasEnteredHelper(previous: Pause, { frames: [top, caller], depth }: Pause): boolean {
  if (!top || !caller || depth <= previous.depth || !isSelfContained(top)) return false;
  // When Node itself calls these, it may be as a callback that leads on to the user's.
  if (isNodes(caller) && /\b(fs|timers|task_queues)\b/.test(top.script?.url ?? '')) return false;
  // V8 calls such a hook by itself, and may go on elsewhere than in the frame below.
  if (top.call.functionName.endsWith('Native')) return false;
  return previous.top.isSameFunction(caller) || !isMachinery(caller.script?.path ?? '');
}

/** V8 cannot pass over the scripts of Node's start-up snapshot. So every way into the user's code gets a breakpoint. */
export function runToEntry(steps: ReliableSteps, scope: EntryScope): Promise<Pause> {
  return steps.catchingEntries(scope, async () => {
    for (;;) {
      const pause = await steps.go('resume');
      if (pause.hit) return pause;
      if (pause.isThrow && (await pause.nearestUserFrame(steps.skip))) return steps.into(pause);
    }
  });
}

/** Runs `move` with a net in the user's nearest frame, and in the next, as the first may return with no pause. */
async function withCallersCaught(steps: ReliableSteps, from: Pause, move: () => Promise<Pause>): Promise<Pause> {
  const caller = await from.nearestUserFrame(steps.skip);
  const further = caller && (await from.nearestUserFrame(steps.skip, from.frames.indexOf(caller) + 1));
  return steps.catchingIn(
    [caller, further].filter((frame) => frame !== undefined),
    move,
  );
}

function isNodes({ script }: Frame): boolean {
  return script?.url.startsWith('node:') === true;
}

function isSelfContained({ script, call }: Frame): boolean {
  return SELF_CONTAINED.test(script?.url ?? '') && !DISPATCHER.test(call.functionName);
}
