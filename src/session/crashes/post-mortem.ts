import type { ThrowLink } from '../../agent';
import { contains, isFunction, type Node, ownCodeHas, pathOfUrl, pathTo } from '../../sources';
import { ROOT } from '../../support/platform/paths';
import type { ShownError } from '../model/events';
import type { SkipRules } from '../model/skip-rules';
import type { Stop } from '../model/stop';
import { callCode, raw } from '../v8/agent-handle';
import { firstUserFrame, type Frame } from '../v8/frame';
import type { Pause } from '../v8/pause';
import type { Thread } from '../v8/thread';
import { keptFrames } from './kept-throws';
import { markedFrames } from './marked-frames';
import { framesOfStack } from './stack-text';

const CALLS_COMPILER = /^node:(vm|internal\/(vm|modules|process\/execution))/;

export interface Scene {
  thread: Thread;
  skip: SkipRules;
  hasMissedThrows: boolean;
  /** The pause at the throw, and the description under which that was kept. */
  live?: { pause: Pause; description?: string };
  /** The frames that are telling a runner of the error, as `done(error)` does. They serve if it was never thrown. */
  reporters?: Frame[];
  /** Frames from the transform's marks. One serves if the error's stack names its line. */
  marked?: Frame[];
  /** Whether the first of those has got the error, whatever its stack says. */
  isAtMark?: boolean;
}

/** The stop for the error that the agent holds as fatal. `links` are that error and its causes. */
export async function crashStop(scene: Scene, links: ThrowLink[]): Promise<Stop> {
  const { thread } = scene;
  const offsets = links[0]?.description === undefined ? await thread.agent.call('waits.showAll') : [];
  const marked = await markedFrames(thread, offsets);
  const isAtMark = marked.length === 1 && (await thread.agent.call('crashes.hasEndedEntry'));
  const { thrown, ...view } = await viewOfThrow({ ...scene, marked, isAtMark }, links);
  return { kind: 'stop', reason: 'crash', thread, ...view, crash: thrown };
}

/** The frames of an error's throw, followed by those of its causes. The error becomes `$error`. */
export async function viewOfThrow(
  scene: Scene,
  links: ThrowLink[],
): Promise<Pick<Stop, 'frame' | 'frames'> & { thrown: ShownError }> {
  const { thread, skip } = scene;
  const [first] = links;
  thread.hasHandles = true;
  const stacks = await Promise.all(
    links.map((link) => framesOfThrow(link === first ? scene : { ...scene, reporters: [], isAtMark: false }, link)),
  );
  stacks.forEach(([top], index) => {
    if (top && index > 0) top.heading = `caused by ${links[index]?.text}`;
  });
  const frames = stacks.flat();
  const frame = await firstUserFrame(frames, skip);
  await frame?.load();
  if (first)
    await thread.agent.evaluate(callCode('agent.setVariable', '$error', raw(callCode('throws.error', first.id))));
  const kind = frame?.values.kind ?? 'gone';
  const thrown = {
    errors: links.map(({ text }) => text),
    locals: kind === 'live' || kind === 'kept' ? kind : ('lost' as const),
    unparsed: first?.text.startsWith('SyntaxError') ? placeAbove(first.stack) : undefined,
  };
  return { frame, frames: () => Promise.resolve(frames), thrown };
}

async function framesOfThrow(
  { thread, skip, hasMissedThrows, live, reporters = [], marked = [], isAtMark }: Scene,
  link: ThrowLink,
): Promise<Frame[]> {
  const { description, stack } = link;
  const isLive = live && description === live.description;
  const kept = keptFrames(thread, link);
  const seen = isLive ? [...live.pause.frames, ...kept.filter(({ heading }) => heading !== undefined)] : kept;
  const thrower = await firstUserFrame(seen, skip);
  if (thrower && !hasMissedThrows) return seen;
  const made = await framesOfStack(thread, stack ?? '');
  const maker = await firstUserFrame(made, skip);
  for (const frame of maker && !thrower ? marked : []) {
    await frame.load();
    if (maker && isOnSameLine(frame, maker))
      return [Object.assign(frame, { heading: undefined }), ...made.slice(made.indexOf(maker) + 1)];
  }
  if (isAtMark && !maker && !thrower) return marked;
  const reporter = thrower ? undefined : await firstUserFrame(reporters, skip);
  if (reporter && (!maker || isOnSameLine(reporter, maker))) return reporters;
  if (!maker) return seen.length > 0 ? seen : made;
  return thrower && !(await passesOn(thrower, made)) ? seen : made;
}

function isOnSameLine({ position: a }: Frame, { position: b }: Frame): boolean {
  return a.path === b.path && a.line === b.line;
}

/** Whether the throw is in a handler, and the error was made outside that. Its first throw may then have gone unseen. */
async function passesOn(thrower: Frame, made: Frame[]): Promise<boolean> {
  const at = await thrower.load();
  if (!at) return false;
  const path = pathTo(at.code.syntax().program, at.offset);
  const handler = path.findLast(
    (node, index) => node.type === 'CatchClause' || (isFunction(node) && takesErrors(path[index - 1])),
  );
  if (!handler) return false;
  for (const frame of made) {
    const offset = frame.script === thrower.script ? (await frame.load())?.offset : undefined;
    if (offset !== undefined && contains(handler, offset)) return false;
  }
  return true;
}

function takesErrors(call: Node | undefined): boolean {
  const name =
    call?.type === 'CallExpression' && call.callee.type === 'MemberExpression' ? call.callee.property : undefined;
  return name?.type === 'Identifier' && /^(catch|then|on|once)$/.test(name.name);
}

/** V8 calls a throw uncaught even if a `finally` block on its way drops it, by a jump or by ending the process. */
export async function mayBeDroppedByFinally({ frames }: Pause): Promise<boolean> {
  for (const frame of frames) {
    const at = frame.script?.url.startsWith('node:') ? undefined : await frame.load();
    if (!at?.code.text.includes('finally')) continue;
    const path = pathTo(at.code.syntax().program, at.offset);
    const drops = path.slice(frame.body ? path.indexOf(frame.body.node) : 0).some((node) => {
      if (node.type !== 'TryStatement' || !node.finalizer) return false;
      return ownCodeHas(
        node.finalizer,
        (inner) =>
          /^(Return|Break|Continue|Throw)Statement$/.test(inner.type) ||
          (inner.type === 'Identifier' && inner.name === 'exit'),
      );
    });
    if (drops) return true;
  }
  return false;
}

/** Whether it may be a throw by Node's native code that nothing catches, and that Node then fails to report. */
export async function mayBeLostByNode(pause: Pause): Promise<boolean> {
  const { reason, data } = pause.event as { reason: string; data?: { uncaught?: boolean } };
  if (reason !== 'exception' || !data?.uncaught || (pause.thread.identity?.nodeMajor ?? 0) >= 24) return false;
  return CALLS_COMPILER.test(pause.top.script?.url ?? '') && !(await mayBeDroppedByFinally(pause));
}

/** A short account of an error that ended the program before any of the user's code ran. */
export async function startupFailure(thread: Thread, { text, stack }: ThrowLink): Promise<string> {
  const { unparsed } = thread;
  if (text.startsWith('SyntaxError') && unparsed) {
    const file = (await unparsed.loadUnmapped()).file(unparsed.path);
    const offset = file?.syntax().errors[0]?.offset;
    if (file && offset !== undefined) return `${file.path}:${file.positionOf(offset).line}: ${text}`;
  }
  const place = placeAbove(stack);
  const message = text
    .replace(/^\w*Error: Transform failed with \d+ errors?:\s*/, '')
    .replace(/\nRequire stack:[^]*/, '');
  return place === undefined ? message : `${place}: ${message}`;
}

/** Node puts the place of some errors above the message, as `FILE:LINE`. */
function placeAbove(stack = ''): string | undefined {
  const [, file, line] = new RegExp(String.raw`^((?:file://|${ROOT}).*):(\d+)\n`).exec(stack) ?? [];
  return file && `${pathOfUrl(file)}:${line}`;
}
