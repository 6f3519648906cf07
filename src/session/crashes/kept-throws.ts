// The frames of a throw are gone by the time that it proves fatal, so the agent keeps their scopes with the error.
import type { Protocol } from 'devtools-protocol';
import { namesAt, unitAt } from '../../sources';
import type { SkipRules } from '../model/skip-rules';
import { Remote } from '../v8/agent-handle';
import { type CallShape, Frame } from '../v8/frame';
import { awaitingFrame, type Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';

const KEPT_FRAMES = 100;

interface Description {
  /** Tells one throw from the next one at the same place. */
  serial: number;
  /** `first` is absent for a frame whose scopes were not kept. */
  calls: (CallShape & { first?: number })[];
  /** The async functions that waited for those. */
  awaiters: CallShape[];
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

/** Returns the description that the agent now has, unless it has one of an earlier throw. */
export async function keepThrow(pause: Pause, skip: SkipRules): Promise<string | undefined> {
  const contextId = contextOf(pause);
  if (contextId === undefined) return undefined;
  const objects: Remote[] = [];
  const calls = pause.event.callFrames.slice(0, KEPT_FRAMES).map((frame, index) => {
    const { functionName, location, functionLocation } = frame;
    const script = pause.frames[index]?.script;
    // Each further context costs a request, and a test runner's frames lie below every test.
    if (!script || script.url.startsWith('node:') || (script.contextId !== contextId && skip.isSkipped(script.path)))
      return { functionName, location, functionLocation };
    const scopes = frame.scopeChain.filter(({ type }) => type !== 'global');
    const first = objects.length;
    objects.push(new Remote(frame.this), ...scopes.map(({ object }) => new Remote(object)));
    const scopeChain = scopes.map(({ type, startLocation, endLocation }) => ({ type, startLocation, endLocation }));
    return { functionName, location, functionLocation, scopeChain, first };
  });
  const awaiters = (await pause.awaiters()).slice(0, KEPT_FRAMES).map(({ frame }) => frame.call);
  const description = JSON.stringify({ serial: ++lastSerial, calls, awaiters } satisfies Description);
  const replaces = await throwsConstant(pause.top, skip);
  await pause.thread.agent.callIn(contextId, 'crashes.keep', thrownAt(pause), replaces, description, ...objects);
  return description;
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

export function keptFrames(thread: Thread, description: string, link: number): Frame[] {
  const { calls, awaiters } = JSON.parse(description) as Description;
  const frames = calls.map(({ first, ...call }) => {
    const reason = 'the variables of this frame were not kept';
    return new Frame(thread, call, first === undefined ? { kind: 'gone', reason } : { kind: 'kept', link, first });
  });
  return [...frames, ...awaiters.map((call) => awaitingFrame(thread, call))];
}
