import { fileURLToPath } from 'node:url';
import { ChannelConnection } from './channel-connection';
import { type Connection, unlessClosed } from './connection';
import type { ThreadLink } from './program';

/** The connections whose new workers wait for the debugger. */
const holding = new WeakSet<Connection>();

/** Reports each worker of a process, present and future. Its messages pass through the main thread's connection. */
export async function followWorkers(
  main: ThreadLink,
  isWanted: (title: string) => boolean,
  onWorker: (link: ThreadLink) => void,
): Promise<void> {
  const { connection } = main;
  const workers = new Map<string, ChannelConnection>();
  connection.on('NodeWorker.attachedToWorker', ({ sessionId, workerInfo, waitingForDebugger }) => {
    const worker: ChannelConnection = new ChannelConnection({
      send: (message) =>
        void connection.send('NodeWorker.sendMessageToWorker', { sessionId, message }).catch(unlessClosed),
      close: () => void connection.send('NodeWorker.detach', { sessionId }).catch(unlessClosed),
    });
    workers.set(sessionId, worker);
    const label = workerInfo.url.startsWith('file:') ? fileURLToPath(workerInfo.url) : workerInfo.title;
    const isWaiting = main.isWaiting && waitingForDebugger;
    if (isWanted(`${workerInfo.title} ${workerInfo.url}`))
      return onWorker({
        ...main,
        connection: worker,
        label,
        isWaiting,
        installer: undefined,
        closesInspector: false,
        mayLoseDebugger: false,
      });
    void worker.send('Runtime.runIfWaitingForDebugger').catch(unlessClosed);
    worker.close();
  });
  connection.on('NodeWorker.receivedMessageFromWorker', ({ sessionId, message }) =>
    workers.get(sessionId)?.deliver(message),
  );
  connection.on('NodeWorker.detachedFromWorker', ({ sessionId }) => {
    workers.get(sessionId)?.hangUp();
    workers.delete(sessionId);
  });
  connection.onClose(() => workers.forEach((worker) => worker.hangUp()));
  holding.add(connection);
  await connection.send('NodeWorker.enable', { waitForDebuggerOnStart: true });
}

/**
 * A compiler that `work` calls may start a worker, and block until that answers. The debugger could not let it go then,
 * as a thread reads no request during an evaluation.
 */
export async function withWorkersUnheld<Outcome>(
  connection: Connection,
  work: () => Promise<Outcome>,
): Promise<Outcome> {
  if (!holding.has(connection)) return work();
  await connection.send('NodeWorker.enable', { waitForDebuggerOnStart: false });
  try {
    return await work();
  } finally {
    if (!connection.isClosed) await connection.send('NodeWorker.enable', { waitForDebuggerOnStart: true });
  }
}
