// Whose code gets a function's value. Ask before its return, where V8 has already forgotten who awaits it.
import { pathTo } from '../../sources';
import { withSlashes } from '../../support/platform/paths';
import type { SkipRules } from '../model/skip-rules';
import { firstUserFrame, type Frame } from './frame';
import type { Pause } from './pause';

const HELPER_PACKAGES = /\/node_modules\/(tslib|@swc\/helpers|@(babel|oxc-project)\/runtime|regenerator-runtime)\//;
const TASK_QUEUES = 'node:internal/process/task_queues';

/** Whether the frame's value will go to the user's code before skipped code does anything with it. */
export async function returnsToUser(pause: Pause, frame: Frame, skip: SkipRules): Promise<boolean> {
  const receiver =
    (await firstReceiver(frame, callersOf(pause, frame), skip)) ??
    (await firstReceiver(frame, await waitersOf(pause, frame, skip), skip));
  return (await receiver?.isUsers(skip)) === true;
}

/** Whether any code of the user's waits for the frame, however far below. */
export async function hasUserBelow(pause: Pause, frame: Frame, skip: SkipRules): Promise<boolean> {
  if (await firstUserFrame(callersOf(pause, frame), skip)) return true;
  return (await firstUserFrame(await waitersOf(pause, frame, skip), skip)) !== undefined;
}

/** Those of the same task. */
function callersOf({ frames }: Pause, frame: Frame): Frame[] {
  const below = frames.slice(frames.indexOf(frame) + 1);
  const end = below.findIndex(({ script }) => script?.url === TASK_QUEUES);
  return end < 0 ? below : below.slice(0, end);
}

/** V8 does not know who awaits an async function that was compiled to a generator, but may know who called it. */
async function waitersOf(pause: Pause, frame: Frame, skip: SkipRules): Promise<Frame[]> {
  if (frame.body?.isAsync) return (await pause.awaiters()).map((awaiter) => awaiter.frame);
  const [caller] = callersOf(pause, frame);
  if (!caller || !(await isHelper(caller, skip))) return [];
  return (await pause.asyncCallers()).filter(({ script }) => !script?.url.startsWith('node:'));
}

async function firstReceiver(callee: Frame, callers: Frame[], skip: SkipRules): Promise<Frame | undefined> {
  const { functionName } = await callee.names();
  let isBehindHelper = false;
  for (const frame of callers) {
    if (await isHelper(frame, skip)) isBehindHelper = true;
    else if (await frame.isUsers(skip)) {
      // A compiler splits such a function in two, with its helper in between.
      if (!isBehindHelper || (await frame.names()).functionName !== functionName) return frame;
    } else if (!(await onlyHandsOn(frame))) return frame;
  }
  return undefined;
}

/** Code that a compiler has added. */
async function isHelper(frame: Frame, skip: SkipRules): Promise<boolean> {
  if (await frame.isUsers(skip)) return false;
  const { path } = frame.position;
  return !skip.isSkipped(path) || HELPER_PACKAGES.test(withSlashes(path));
}

/** As a wrapper does with `return callback(…)`. */
async function onlyHandsOn(frame: Frame): Promise<boolean> {
  const at = /^(node|wasm):/.test(frame.script?.url ?? '') ? undefined : await frame.load();
  const path = at ? pathTo(at.code.syntax().program, at.offset) : [];
  const parent = path[path.findLastIndex(({ type }) => type === 'CallExpression') - 1];
  const isReturned = parent?.type === 'ReturnStatement' || parent?.type === 'ArrowFunctionExpression';
  return isReturned && !path.some((node) => node.type === 'TryStatement' && node.finalizer);
}
