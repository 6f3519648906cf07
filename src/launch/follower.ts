import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { fileIdentity } from '../agent';
import { greeted, type ThreadLink } from '../inspector';
import type { Greeting } from '../protocol';
import { listenAt, privateFolder } from './private-folder';
import { signalIfAlive } from './process-tree';
import { Stragglers } from './stragglers';

/** The private socket at which the Node processes of a program report. */
export class Follower {
  readonly socket: string;
  readonly listening: Promise<void>;
  readonly stragglers: Stragglers;
  private readonly folder = privateFolder();
  private readonly server = createServer();
  private readonly open = new Set<Socket>();

  /** A process whose stdout is our descriptor `stdout` writes its traced lines there. */
  constructor(stdout: number | undefined, found: (link: ThreadLink) => void, warn: (text: string) => void) {
    this.socket = join(this.folder.path, 'follow');
    this.stragglers = new Stragglers(this.socket, warn);
    process.on('exit', this.folder.remove);
    this.listening = listenAt(this.server, this.socket);
    this.server.on('connection', (socket) => {
      this.open.add(socket.on('close', () => this.open.delete(socket)));
      void linkOver(socket, stdout).then((link) => {
        if (!link) return;
        this.stragglers.hasReported(link.pid);
        found({ ...link, followAt: this.socket });
      });
    });
  }

  /** What is still running goes on alone. */
  close(): void {
    this.stragglers.close();
    this.server.close();
    for (const socket of this.open) socket.end();
    process.off('exit', this.folder.remove);
    this.folder.remove();
  }
}

/** The main thread behind a relay. */
export async function linkOver(
  socket: Socket,
  ourStdout?: number,
): Promise<(ThreadLink & { pid: number }) | undefined> {
  const [greeting, connection] = (await greeted<Greeting>(socket)) ?? [];
  if (!greeting || !connection) return undefined;
  const { pid, label, stdout, installer } = greeting;
  return {
    pid,
    connection,
    label,
    installer,
    isWaiting: installer === undefined,
    signal: (signal) => signalIfAlive(pid, signal),
    interruptEvaluation: () => signalIfAlive(pid, 'SIGINT'),
    // Another stdout may carry data to the parent.
    output: ourStdout !== undefined && stdout === fileIdentity(ourStdout) ? { fd: 1 } : undefined,
  };
}
