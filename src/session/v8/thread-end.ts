import { ProtocolError, unlessClosed } from '../../inspector';
import type { Thread } from './thread';

/**
 * A worker that was terminated during a pause stays in it, and answers, but can run nothing. Closing its connection
 * lets it end, which its parent may be waiting for.
 */
export async function hasEnded(thread: Thread): Promise<boolean> {
  const { connection, identity, agent } = thread;
  if (connection.isClosed || !identity?.threadId || !thread.isHalted) return connection.isClosed;
  const outcomes = await agent.call('evaluator.evaluate', [], 'line').catch((error: unknown) => {
    if (!(error instanceof ProtocolError)) unlessClosed(error);
  });
  if (outcomes === undefined) connection.close();
  return connection.isClosed;
}
