import type { Socket } from 'node:net';
import { join } from 'node:path';
import { greeted, type ThreadLink } from '../inspector';
import type { Greeting } from '../protocol';
import { isSameFile } from '../support/platform/own-streams';
import { privateFolder } from '../support/platform/private-folder';
import { interrupterOf, signalIfAlive } from '../support/platform/processes/signals';
import { listen } from './listen';
import { Stragglers } from './stragglers';

export type ProcessLink = ThreadLink & { pid: number };

/** The private socket at which the Node processes of a program report. */
export class Follower {
  readonly socket: string;
  readonly listening: Promise<void>;
  readonly stragglers: Stragglers;
  private readonly folder = privateFolder();
  private stopListening?: () => void;
  private readonly open = new Set<Socket>();

  /** A process whose stdout is our descriptor `stdout` writes its traced lines there. */
  constructor(stdout: number | undefined, found: (link: ProcessLink) => void, warn: (text: string) => void) {
    this.socket = join(this.folder.path, 'follow');
    this.stragglers = new Stragglers(this.socket, warn);
    process.on('exit', this.folder.remove);
    this.listening = listen(this.socket, (socket) => {
      this.open.add(socket.on('close', () => this.open.delete(socket)));
      void linkOver(socket, stdout).then((link) => {
        if (!link) return;
        this.stragglers.hasReported(link.pid);
        found({ ...link, followAt: this.socket });
      });
    }).then((stop) => void (this.stopListening = stop));
  }

  /** What is still running goes on alone. */
  close(): void {
    this.stragglers.close();
    this.stopListening?.();
    for (const socket of this.open) socket.end();
    process.off('exit', this.folder.remove);
    this.folder.remove();
  }
}

/** The main thread behind a relay. */
export async function linkOver(socket: Socket, ourStdout?: number): Promise<ProcessLink | undefined> {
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
    interruptEvaluation: interrupterOf(pid),
    // Another stdout may carry data to the parent.
    output: ourStdout !== undefined && isSameFile(stdout, ourStdout) ? { fd: 1 } : undefined,
  };
}
