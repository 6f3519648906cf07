// The debugger's part in `agent/throws/awaits.ts`: it keeps the frame that a rejection has come to, as if it had thrown.
import type { AwaitNews } from '../../agent';
import type { Awaiter } from '../../protocol';
import { awaitsOf, canPauseAtEnd, contains, type Node, offsetOfMark, pathTo, variablesAtAwait } from '../../sources';
import type { SkipRules } from '../model/skip-rules';
import { Remote } from '../v8/agent-handle';
import type { Frame, FrameCode } from '../v8/frame';
import { framesOfAwaiters, type Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { describeCalls } from './kept-throws';

type Resumed = Extract<AwaitNews, { type: 'resumed' }>;

export async function checkEnding(thread: Thread, place: Awaiter, skip: SkipRules): Promise<void> {
  const frame = framesOfAwaiters(thread, [place])[0]?.frame;
  const at = (await frame?.isUsers(skip)) ? frame?.at : undefined;
  if (at && canPauseAtEnd(at.code.syntax().program, at.offset, thread.identity?.nodeMajor ?? 0))
    await thread.agent.call('awaits.allowPause');
}

export async function offerResumedFrame(pause: Pause, news: Resumed, skip: SkipRules): Promise<void> {
  const frame = pause.frames.find(({ script }) => script && !script.url.startsWith('node:'));
  if (!frame?.callFrame || !(await frame.isUsers(skip)) || !frame.at || !frame.body) return;
  const { at, callFrame, body } = frame;
  const { script, code } = at;
  // V8 takes the frame for being at the function's end, so only its scopes from that of the function on are true.
  const scopes = callFrame.scopeChain.filter(({ type }) => type !== 'global');
  const blocks = scopes.splice(
    0,
    scopes.findIndex(({ type }) => type === 'local' || type === 'module'),
  );
  const { agent } = pause.thread;
  const own = [...blocks, ...scopes.slice(0, 1)].map(({ object }) => new Remote(object));
  const mark = await agent.callIn(script.contextId, 'awaits.readMark', ...own);
  const marked = mark === undefined ? undefined : offsetOfMark(code, mark, body.node.start);
  const awaits = awaitsOf(body.node);
  const offset = (await awaitedAt(frame, news)) ?? marked ?? (awaits.length === 1 ? awaits[0]?.start : undefined);
  if (offset === undefined || awaits.length === 0) return;
  const location = script.locationOf(code, offset);
  const call = { functionName: callFrame.functionName, location, functionLocation: callFrame.functionLocation };
  const path = pathTo(code.syntax().program, offset);
  const variables = variablesAtAwait(code.syntax().program, offset, false);
  const block = { variables, isMarked: marked !== undefined && isInSameStatement(path, marked) };
  const ownPath = path.slice(path.indexOf(body.node));
  if (hasRunFinally(ownPath, at, news))
    return agent.callIn(script.contextId, 'awaits.offer', { description: describeCalls([call]) }, block);
  const scopeChain = [
    { type: 'block', startLocation: location },
    ...scopes.map(({ type, startLocation, endLocation }) => ({ type, startLocation, endLocation })),
  ];
  const objects = [new Remote(callFrame.this), undefined, ...scopes.map(({ object }) => new Remote(object))];
  const copied = ownPath.some(hasFinally)
    ? { receivers: [0], scopes: scopeChain.map((_, index) => index + 1) }
    : undefined;
  const note = { description: describeCalls([{ ...call, scopeChain, first: 0 }]), copied };
  await agent.callIn(script.contextId, 'awaits.offer', note, block, ...objects);
}

/** Where the frame's function waited when the error was made, if it was the first of the user's that did. */
async function awaitedAt(frame: Frame, { awaiters }: Resumed): Promise<number | undefined> {
  const awaiter = framesOfAwaiters(frame.thread, awaiters).find((each) => each.frame.script === frame.script)?.frame;
  const at = await awaiter?.load();
  return awaiter?.body?.node === frame.body?.node ? at?.offset : undefined;
}

function isInSameStatement(path: Node[], offset: number): boolean {
  const index = path.findLastIndex(({ type }) => /^(Program|BlockStatement|SwitchCase)$/.test(type));
  const statement = path[index + 1];
  return statement !== undefined && contains(statement, offset);
}

function hasFinally(node: Node): boolean {
  return node.type === 'TryStatement' && node.finalizer !== null;
}

/** The variables are then no longer those of the rejection. */
function hasRunFinally(path: Node[], now: FrameCode, { isInCatch }: Resumed): boolean {
  const inner = path.at(-1)?.start ?? 0;
  const isBefore = (node: Node): boolean => node.type === 'TryStatement' && inner < (node.finalizer?.start ?? 0);
  return path.some((node) => isBefore(node) && !(isInCatch && contains(node, now.offset)));
}
