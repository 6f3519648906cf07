import { offsetOfMark, variablesAtAwait } from '../../sources';
import { describeClosure } from '../v8/closure';
import { describeCalls, keptFrames } from './kept-throws';
import { callCode } from '../v8/agent-handle';
import type { Frame } from '../v8/frame';
import type { Thread } from '../v8/thread';

const OBJECT_GROUP = 'backtrace';

/** A frame for each of the transform's marks that the agent shows. */
export async function markedFrames(thread: Thread, offsets: number[]): Promise<Frame[]> {
  const frames = (await Promise.all(offsets.map((offset, index) => frameOf(thread, offset, index)))).flat();
  for (const frame of frames.slice(1)) frame.heading = 'also waiting';
  return frames;
}

/** A function that waits or has ended has no frame, but the closure in its mark knows its script and its outer variables. */
async function frameOf(thread: Thread, offset: number, index: number): Promise<Frame[]> {
  const { connection, agent } = thread;
  const request = { expression: callCode('waits.reader', index), objectGroup: OBJECT_GROUP, silent: true };
  const { objectId = '' } = (await connection.send('Runtime.evaluate', request)).result;
  const { start, scopes: outer } = await describeClosure(thread, objectId);
  const script = thread.scripts.get(start?.scriptId ?? '');
  if (!script || !start) return [];
  const code = await script.load();
  const at = offsetOfMark(code, offset, code.text.lastIndexOf('[', script.offsetOf(code, start)));
  if (at === undefined) return [];
  const location = script.locationOf(code, at);
  const variables = variablesAtAwait(code.syntax().program, at, true);
  const scopeChain = [{ type: 'block', startLocation: location }, ...outer.map(() => ({ type: 'outer' }))];
  const description = describeCalls([{ functionName: '', location, scopeChain, first: 0 }]);
  const id = await agent.callIn(thread.mainContextId, 'waits.examine', index, description, variables, ...outer);
  return keptFrames(thread, { id, text: '', description });
}
