// The frames of a throw are gone by the time that it proves fatal, so the agent keeps their scopes with the error.
import type { Protocol } from 'devtools-protocol';
import type { ThrowLink, ThrowNote } from '../../agent';
import { contains, isFunction, isInTryBlock, namesAt, pathTo, unitAt } from '../../sources';
import type { SkipRules } from '../model/skip-rules';
import { Remote } from '../v8/agent-handle';
import { type CallShape, Frame } from '../v8/frame';
import { framesOfAwaiters, type Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { isSwallowedIn } from './escapes';

const KEPT_FRAMES = 100;
const COPIED_FRAMES = 5;

interface Description {
  /** Tells one throw from the next one at the same place. */
  serial: number;
  /** By `performance.now`. A reload may have changed the scripts since. */
  seenAt: number;
  /** `first` is absent for a frame whose scopes were not kept. */
  calls: (CallShape & { first?: number })[];
}

let lastSerial = 0;

export function thrownAt({ event }: Pause): Remote {
  return new Remote(event.data as Protocol.Runtime.RemoteObject);
}

/** The context that the thrown value's handle belongs to. */
export function contextOf(pause: Pause): number | undefined {
  const ofFrames = pause.frames.find(({ script }) => script)?.script?.contextId;
  return ofFrames === undefined ? undefined : (thrownAt(pause).contextId ?? ofFrames);
}

/** `node:vm` catches what a script throws, and throws it again. That is no new throw. */
export function isPassedOnByVm(pause: Pause): boolean {
  const { script, call } = pause.top;
  const isCutShort = /^Error: Script execution (timed out|was interrupted)/.test(
    thrownAt(pause).object.description ?? '',
  );
  return script?.url === 'node:vm' && /^runIn(This)?Context$/.test(call.functionName) && !isCutShort;
}

/** The same goes for the `catch` block that the transform puts before a `finally` block. */
export async function isPassedOnByTransform({ top }: Pause, skip: SkipRules): Promise<boolean> {
  const at = top.script && !skip.isSkipped(top.script.path) ? await top.load() : undefined;
  return (
    at?.code.insertions.some((span) => contains(span, at.offset) && at.code.text.startsWith('throw ', at.offset)) ===
    true
  );
}

/** Whether the throw ends in Node or in a package before it reaches any of the user's code. */
export async function isHandledInSkippedCode(pause: Pause, skip: SkipRules): Promise<boolean> {
  if ((pause.event.data as { uncaught?: boolean } | undefined)?.uncaught) return false;
  for (const frame of pause.frames) {
    if (await frame.isUsers(skip)) return false;
    const at = await frame.load();
    if (at && isInTryBlock(at.code, at.offset)) return true;
  }
  return true;
}

/** Returns the description that the agent now has, unless it has one of an earlier throw. */
export async function keepThrow(pause: Pause, skip: SkipRules): Promise<string | undefined> {
  const contextId = contextOf(pause);
  if (contextId === undefined) return undefined;
  const { note, objects } = await describeFrames(pause, contextId, skip);
  const replaces = await throwsConstant(pause.top, skip);
  const isShared = replaces || thrownAt(pause).object.objectId === undefined;
  const isSwallowed = isShared && (await isSwallowedIn(pause.frames, skip));
  await pause.thread.agent.callIn(
    contextId,
    'throws.keep',
    thrownAt(pause),
    { ...note, replaces, isSwallowed },
    ...objects,
  );
  return note.description;
}

export function describeCalls(calls: Description['calls']): string {
  return JSON.stringify({ serial: ++lastSerial, seenAt: performance.now(), calls } satisfies Description);
}

/** With `copies`, the objects of the nearest frames are copied even if no `finally` block is about to change them. */
export async function describeFrames(
  pause: Pause,
  contextId: number,
  skip: SkipRules,
  copies = false,
): Promise<{ note: ThrowNote; objects: Remote[] }> {
  const objects: Remote[] = [];
  const users: Frame[] = [];
  const copied = { receivers: [] as number[], scopes: [] as number[] };
  const calls: Description['calls'] = [];
  for (const frame of pause.frames.slice(0, KEPT_FRAMES)) {
    const { script, callFrame } = frame;
    const { functionName, location, functionLocation } = frame.call;
    // Each further context costs a request, and a test runner's frames lie below every test.
    if (
      !script ||
      !callFrame ||
      script.url.startsWith('node:') ||
      (script.contextId !== contextId && skip.isSkipped(script.path))
    ) {
      calls.push({ functionName, location, functionLocation });
      continue;
    }
    const scopes = callFrame.scopeChain.filter(({ type }) => type !== 'global');
    const first = objects.length;
    objects.push(new Remote(callFrame.this), ...scopes.map(({ object }) => new Remote(object)));
    const scopeChain = scopes.map(({ type, startLocation, endLocation }) => ({ type, startLocation, endLocation }));
    calls.push({ functionName, location, functionLocation, scopeChain, first });
    if (!(await frame.isUsers(skip)) || users.push(frame) > COPIED_FRAMES) continue;
    copied.receivers.push(first);
    copied.scopes.push(...scopes.flatMap(({ type }, index) => (type === 'with' ? [] : first + 1 + index)));
  }
  return {
    note: {
      description: describeCalls(calls),
      copied: copies || (await meetsFinally(pause, users, skip)) ? copied : undefined,
    },
    objects,
  };
}

/** Whether a `finally` block of the user's lies on the way of the error. */
async function meetsFinally(pause: Pause, users: Frame[], skip: SkipRules): Promise<boolean> {
  if (users.some(isUnderFinally)) return true;
  const mayHaveOne = (): boolean =>
    [...pause.thread.scripts.values()].some(
      ({ path, code }) => !skip.isSkipped(path) && (code?.text.includes('finally') ?? true),
    );
  if (!users.at(-1)?.body?.isAsync || !mayHaveOne()) return false;
  for (const { frame } of (await pause.awaiters()).slice(0, KEPT_FRAMES))
    if ((await frame.isUsers(skip)) && isUnderFinally(frame)) return true;
  return false;
}

export function isUnderFinally({ at }: Frame): boolean {
  const path = at ? pathTo(at.code.syntax().program, at.offset) : [];
  return path
    .slice(path.findLastIndex(isFunction) + 1)
    .some((node) => node.type === 'TryStatement' && node.finalizer && !contains(node.finalizer, at?.offset ?? 0));
}

/** `throw NOT_FOUND` is a throw of its own each time, where `throw error` passes an earlier one on. */
async function throwsConstant(frame: Frame, skip: SkipRules): Promise<boolean> {
  if (!(await frame.isUsers(skip)) || !frame.at) return false;
  const { code, offset } = frame.at;
  const origin = code.originOf(offset);
  const node = origin && unitAt(origin.file.syntax().program, origin.offset)?.node;
  if (node?.type !== 'ThrowStatement' || node.argument.type !== 'Identifier') return false;
  const variable = namesAt(code, offset).find(node.argument.name);
  return variable?.kind === 'import' || (variable?.kind === 'const' && variable.level === 'module');
}

export function keptFrames(thread: Thread, { id: link, description, awaiters = [] }: ThrowLink): Frame[] {
  if (description === undefined) return [];
  const { calls, seenAt } = JSON.parse(description) as Description;
  const frames = calls.map(({ first, ...call }) => {
    const reason = 'the variables of this frame were not kept';
    return new Frame(
      thread,
      call,
      first === undefined ? { kind: 'gone', reason } : { kind: 'kept', link, first },
      seenAt,
    );
  });
  return [...frames, ...framesOfAwaiters(thread, awaiters.slice(0, KEPT_FRAMES)).map(({ frame }) => frame)];
}
