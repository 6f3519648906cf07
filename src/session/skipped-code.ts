// V8 passes over most skipped code by itself. This gets a step out of the rest.
import type { Frame } from './frame';
import { instrumenterOf } from './instrumenter';
import type { Pause } from './pause';
import type { Run } from './run';

// The parts of Node that call none of the user's functions before they return, custom inspection aside.
const SELF_CONTAINED = new RegExp(
  '^node:(path|url|os|buffer|querystring|fs|timers|internal/(console/|url|buffer|fs/|encoding|timers|errors|validators|' +
    'util/(inspect|types)|process/task_queues|perf/|(inspector_)?async_hook|promise_hooks))',
);

const STEPS_IN_EMITTER = 60;

/** One move from a pause in skipped code towards the next code of the user's that runs. */
export async function leaveSkipped(run: Run, pause: Pause): Promise<Pause> {
  const { script } = pause.top;
  if (script?.url.startsWith('wasm:')) return runToUserCode(run, pause, await pause.nearestUserFrame(run.skip));
  if (!script?.url.startsWith('node:')) {
    await script?.passOver((path) => run.skip.isSkipped(path));
    return run.into(pause);
  }
  // Stepping costs a millisecond a statement, so that is only tried once: Node's code may not be skippable at all.
  if (!run.hasEnteredLast) return run.into(pause);
  const caller = await pause.nearestUserFrame(run.skip);
  const between = caller ? pause.frames.slice(0, pause.frames.indexOf(caller)) : [];
  if (caller && between.every((frame) => SELF_CONTAINED.test(frame.script?.url ?? ''))) {
    return run.outTo(pause, pause.depth - between.length);
  }
  // An emitter gets to its listener, or back, in fewer steps than a large project has functions.
  let last = pause;
  for (let steps = 0; steps < STEPS_IN_EMITTER && between.at(-1)?.script?.url === 'node:events'; steps++) {
    last = await run.into(last);
    if (!last.top.script?.url.startsWith('node:')) return last;
  }
  return runToUserCode(run, last, await last.nearestUserFrame(run.skip));
}

/** V8 cannot pass over the scripts of Node's start-up snapshot. So every way into the user's code gets a breakpoint. */
async function runToUserCode(run: Run, from: Pause, caller: Frame | undefined): Promise<Pause> {
  const instrumenter = instrumenterOf(run.thread);
  // The caller itself may return with no pause.
  const further = caller && (await from.nearestUserFrame(run.skip, from.frames.indexOf(caller) + 1));
  await instrumenter.catchEntries(true);
  try {
    return await run.catchingIn(
      [caller, further].filter((frame) => frame !== undefined),
      async () => {
        for (;;) {
          const pause = await run.go('resume');
          if (pause.hit) return pause;
          if (pause.isThrow && (await pause.nearestUserFrame(run.skip))) return run.into(pause);
        }
      },
    );
  } finally {
    await instrumenter.catchEntries(false);
  }
}
