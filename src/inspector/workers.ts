import { fileURLToPath } from 'node:url';
import { ChannelConnection } from './channel-connection';
import { unlessClosed } from './connection';
import type { ThreadLink } from './program';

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
  await connection.send('NodeWorker.enable', { waitForDebuggerOnStart: true });
}
