// The Node processes of a program that do not report to the debugger.
import { FORBIDS_PRELOAD } from '../agent';
import { SocketConnection } from '../inspector';
import { FOLLOW_VARIABLE, LAUNCH_VARIABLE } from '../protocol';
import { bundlePath } from '../support/bundles';
import { messageOf } from '../support/errors';
import {
  commandLineOf,
  descendantsOf,
  environmentOf,
  pollingPeriod,
  processInfo,
  shareStderr,
} from '../support/platform/processes/info';
import { cannotFollow, unfollowedNotes } from '../support/unfollowed';
import { inspectorOptions, urlIfOpen } from './attach/discover';
import { isNode } from './attach/target';

const FIRST_LOOK_AFTER = 150;
const NOTES_EVERY = 400;
// A parent that reads its child's stderr may be about to connect to it.
const LEFT_TO_PARENT = 1000;
const REPLACED =
  'a script has replaced its NODE_OPTIONS. Keep the old value, as in NODE_OPTIONS="$NODE_OPTIONS --flag".';

/** Lets those go on that wait for a debugger because of their own flags, and tells of those that cannot be followed. */
export class Stragglers {
  /** These have reported, or have been dealt with. */
  private readonly settled = new Set<number>();
  private readonly firstSeen = new Map<number, number>();
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly socket: string,
    private readonly warn: (text: string) => void,
  ) {}

  watch(leader: number, wait = FIRST_LOOK_AFTER): void {
    this.timer = setTimeout(() => {
      const period = pollingPeriod();
      this.watch(leader, Math.min(wait * 1.5, period ?? NOTES_EVERY));
      this.readNotes();
      if (period !== undefined) this.look(leader);
    }, wait).unref();
  }

  hasReported(pid: number): void {
    this.settled.add(pid);
  }

  close(): void {
    clearTimeout(this.timer);
    this.readNotes();
  }

  private look(leader: number): void {
    for (const pid of descendantsOf(leader)) {
      if (this.settled.has(pid) || !isNode(processInfo(pid)?.name ?? '')) continue;
      const since = this.firstSeen.get(pid);
      // Between its fork and its exec, any child of Node's looks like Node.
      if (since === undefined) this.firstSeen.set(pid, performance.now());
      else this.examine(pid, shareStderr(pid, leader) || performance.now() - since > LEFT_TO_PARENT);
    }
  }

  private examine(pid: number, mayLetGo: boolean): void {
    const env = environmentOf(pid);
    if (env && (LAUNCH_VARIABLE in env || (env[FOLLOW_VARIABLE] ?? this.socket) !== this.socket)) {
      // It is another debugger's.
      this.settled.add(pid);
    } else if (env && !env.NODE_OPTIONS?.includes(bundlePath('follow'))) {
      this.settled.add(pid);
      const command = commandLineOf(pid);
      if (!FORBIDS_PRELOAD.test(`${env.NODE_OPTIONS} ${command}`)) this.warn(cannotFollow(command, REPLACED));
    } else if (mayLetGo && inspectorOptions(pid).waits) {
      const complain = (error: unknown): void =>
        this.warn(cannotFollow(commandLineOf(pid), `it waits for a debugger (${messageOf(error)}). Drop that flag.`));
      this.letGo(pid).catch(complain);
    }
  }

  /** Node waits before it runs the preload. From there on, the process is followed as any other is. */
  private async letGo(pid: number): Promise<void> {
    const url = await urlIfOpen(pid);
    if (url === undefined || this.settled.has(pid)) return;
    this.settled.add(pid);
    const connection = await SocketConnection.open(url);
    await connection.send('Runtime.runIfWaitingForDebugger').finally(() => connection.close());
  }

  private readNotes(): void {
    for (const note of unfollowedNotes(this.socket)) this.warn(note);
  }
}
