// V8's live edit, and the check that it has done what it says.
import type { Protocol } from 'devtools-protocol';
import { ProtocolError } from '../../inspector';
import { contains } from '../../sources';
import { describeClosure, functionsWrittenIn } from '../v8/closure';
import type { Thread } from '../v8/thread';
import type { Edit } from './edit';

type Options = Pick<Protocol.Debugger.SetScriptSourceRequest, 'dryRun' | 'allowTopFrameEditing'>;

export interface LiveEdit {
  /** V8's word: `Ok`, or why not. */
  status: string;
  /** Set if the top frame has started again, as it was one of an edited function. */
  restarted?: Protocol.Debugger.CallFrame;
}

/** What V8 would say to these changes. Only whether a call is in the way can be asked beforehand. */
export async function tryEdit(thread: Thread, edit: Edit, changes = edit.changes): Promise<string> {
  const running = edit.old.code?.text ?? '';
  for (const { inside } of changes) {
    const touched = `${running.slice(0, inside)}\n${running.slice(inside)}`;
    // With `allowTopFrameEditing`, even a dry run would restart the frame.
    let status = await send(thread, edit, touched, { dryRun: true });
    if (status === 'BlockedByActiveGenerator') {
      // V8 counts a call that has ended for as long as even a weak reference leads to it.
      await thread.agent.call('agent.collectGarbage');
      status = await send(thread, edit, touched, { dryRun: true });
    }
    if (status !== 'Ok') return status;
  }
  return 'Ok';
}

/** Makes all of the edit's steps, or takes back those that it has made. */
export async function makeEdit(thread: Thread, edit: Edit, mayRestart: boolean): Promise<LiveEdit> {
  const outcome: LiveEdit = { status: 'Ok' };
  const make = async (text: string): Promise<string> => {
    const status = await send(thread, edit, text, {});
    if (status !== 'BlockedByActiveFunction' || !mayRestart) return status;
    const withTop = await send(thread, edit, text, { allowTopFrameEditing: true });
    if (withTop !== 'Ok') return withTop;
    // V8 has resumed by itself.
    thread.move(() => Promise.resolve());
    const halt = await thread.nextHalt();
    if (halt.kind === 'pause') outcome.restarted = halt.event.callFrames[0];
    return withTop;
  };
  const made = [edit.old.code?.text ?? ''];
  for (const text of edit.steps) {
    outcome.status = await make(text);
    if (outcome.status !== 'Ok') break;
    made.unshift(text);
  }
  if (outcome.status !== 'Ok') for (const text of made.slice(1)) await make(text);
  return outcome;
}

/** The edited functions of which, or inside which, some closure lives that V8 has left on the old text. */
export async function strandedBy(thread: Thread, { old, changes }: Edit): Promise<string[]> {
  const code = await old.load();
  const names = new Set<string>();
  for (const { before, name } of changes) {
    // With room for the function's name.
    const text = code.text.slice(Math.max(0, before.start - 200), before.end);
    for await (const objectId of functionsWrittenIn(thread, old.contextId, text)) {
      const { start } = await describeClosure(thread, objectId);
      // V8 gives the old text a new id, and tells nobody. Code with no name, such as the prompt's, has one line.
      const isOfOldText = start && !thread.scripts.has(start.scriptId);
      if (isOfOldText && (start.lineNumber > 0 || contains(before, old.offsetOf(code, start)))) names.add(name);
    }
  }
  return [...names];
}

async function send(thread: Thread, { old }: Edit, scriptSource: string, options: Options): Promise<string> {
  // From Node 26 on, it is behind a flag.
  if ((thread.identity?.nodeMajor ?? 0) > 24)
    thread.keepInStep('live edit', true, () => thread.agent.call('edits.allowLiveEdit'));
  try {
    return (await thread.connection.send('Debugger.setScriptSource', { scriptId: old.id, scriptSource, ...options }))
      .status;
  } catch (error) {
    if (error instanceof ProtocolError) return error.message;
    throw error;
  }
}
