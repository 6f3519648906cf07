// A file that loaded before the debugger has no gates. But a call that stops in `await byebug()` can wait for the promise
// that this returns. So its stop stays inside `byebug()`, and is only shown on the next line.
import { pathTo } from '../../sources';
import type { Stop } from '../model/stop';
import type { Moves } from '../stepping/moves';
import { callCode, raw } from '../v8/agent-handle';
import { Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import { newTicket } from './parked-calls';

const suspendedAt = new WeakMap<Pause, Frame>();

/** Whether the frame is in such a call. If so, it is shown on the next line, and `pause` stands for it from now on. */
export async function staysInAwaitedCall(pause: Pause, frame: Frame): Promise<boolean> {
  const at = await frame.load();
  const node = frame.unit?.node;
  if (!at || at.code.gates.length > 0 || node?.type !== 'ExpressionStatement') return false;
  const origin = node.expression.type === 'AwaitExpression' ? at.code.originOf(at.offset) : undefined;
  if (!origin) return false;
  const holder = pathTo(origin.file.syntax().program, origin.offset).findLast(
    (outer) => outer.type === 'BlockStatement' || outer.type === 'Program',
  );
  const next = holder?.body.find(({ start, type }) => start > origin.offset && type !== 'FunctionDeclaration');
  if (next) frame.shownAt = origin.file.positionOf(next.start);
  suspendedAt.set(pause, frame);
  return true;
}

export function isInAwaitedCall({ pause, live }: Pick<Stop, 'pause' | 'live'>): boolean {
  return pause !== undefined && !live && suspendedAt.has(pause);
}

/** Has `byebug()` return a promise that lasts until the next move. A closure keeps the way to the call's variables. */
export async function suspend({ frame }: Stop): Promise<void> {
  if (!frame?.callFrame) return;
  const keep = callCode('waiting.keepScope', raw('(__tsbug_code)=>eval(__tsbug_code)'));
  await frame.evaluate(
    `${keep},${callCode('requests.override', raw(`${callCode('gates.shut', newTicket())}.opened`))}`,
  );
}

/** The stop's frame after a wait, which has ended in `pause`. */
export function suspendedFrame(earlier: Frame, pause: Pause): Frame {
  const frame = new Frame(earlier.thread, { ...earlier.call, scopeChain: [] }, { kind: 'suspended' });
  frame.shownAt = earlier.shownAt;
  suspendedAt.set(pause, frame);
  return frame;
}

/** Takes such a call to the line that was shown. Undefined for a pause that is where it was shown. */
export async function catchUp(steps: Moves, from: Pause, isStep: boolean): Promise<Pause | undefined> {
  const frame = suspendedAt.get(from);
  const hasWaited = frame?.values.kind === 'suspended';
  if (!frame || !(isStep || hasWaited)) return undefined;
  let pause = await steps.untilCaughtIn(frame);
  if (hasWaited) await assignLocals(pause.top);
  while (pause.top.isSameFunction(frame) && !pause.top.isReturning && !(await isPastCall(pause, frame)))
    pause = await steps.go('stepOver');
  return pause;
}

async function isPastCall(pause: Pause, frame: Frame): Promise<boolean> {
  return (await pause.lineStop()) !== undefined && pause.top.unit?.node !== frame.unit?.node;
}

/** The closure has copies of the locals, to which the user may have assigned. */
async function assignLocals(frame: Frame): Promise<void> {
  const codes = (await frame.names()).variables.flatMap(({ level, kind, access }) =>
    level === 'local' && /^(let|var|parameter)$/.test(kind) && 'code' in access && !access.isHidden ? access.code : [],
  );
  // One that is not yet initialised throws, and has no value to take.
  await frame.evaluate(`${codes.map((code) => `try{${code}=${callCode('waiting.inScope', code)}}catch{}`).join('')};0`);
}
