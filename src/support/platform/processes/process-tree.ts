// A process that tsbug has started, with all that it starts in turn.
import { type ChildProcess, spawn } from 'node:child_process';
import { dirname } from 'node:path';
import { bundlePath } from '../../bundles';
import { descendantsOf } from './info';
import { signalIfAlive, signalOnOurDeath, warnOfNoGuard } from './signals';
import { IS_WINDOWS } from '../system';
import { toolOutput } from '../tools';

export interface ProcessTree {
  /** Tells of a descendant that is alive until the returned function is called. */
  include(pid: number): () => void;
  signal(signal: NodeJS.Signals): void;
  kill(): void;
  /** What is left no longer ends with the debugger. */
  leaderHasEnded(): void;
}

/** If this process dies, the tree is killed, and the private `socket` is removed. Start `leader` detached if it can be. */
export function processTree(leader: number, socket: string): ProcessTree {
  return IS_WINDOWS ? new KnownProcesses(leader, socket) : new ProcessGroup(leader, socket);
}

/** For a process that leads no group. */
export function signalTree(root: number, signal: NodeJS.Signals): void {
  if (IS_WINDOWS) return killWithDescendants([root]);
  for (const pid of descendantsOf(root)) signalIfAlive(pid, signal);
}

/** For Windows. */
export function killWithDescendants(pids: number[]): void {
  if (pids.length > 0) toolOutput('taskkill.exe', '/T', '/F', ...pids.flatMap((pid) => ['/PID', String(pid)]));
  // That tool needs a service which may be off.
  for (const pid of pids) signalIfAlive(pid, 'SIGKILL');
}

class ProcessGroup implements ProcessTree {
  private callOffGuard?: () => void;

  constructor(
    private readonly leader: number,
    socket: string,
  ) {
    this.callOffGuard = signalOnOurDeath(-leader, 'KILL', socket);
  }

  include(): () => void {
    return () => undefined;
  }

  signal(signal: NodeJS.Signals): void {
    signalIfAlive(-this.leader, signal);
  }

  kill(): void {
    if (this.callOffGuard) {
      // Some may have left the group. It is frozen first, so that nothing starts between the listing and the kill.
      this.signal('SIGSTOP');
      signalTree(this.leader, 'SIGKILL');
    }
    this.signal('SIGKILL');
  }

  leaderHasEnded(): void {
    this.callOffGuard?.();
    this.callOffGuard = undefined;
  }
}

/** Windows has no groups, and finds no descendant whose parent has ended. So each process that is known counts as a root. */
class KnownProcesses implements ProcessTree {
  private readonly pids = new Set<number>();
  private readonly guard: ChildProcess;
  private readonly forgetLeader: () => void;

  constructor(leader: number, socket: string) {
    this.guard = spawn(process.execPath, [bundlePath('guard'), dirname(socket)], {
      // Its working folder could not be deleted while it lives.
      cwd: dirname(process.execPath),
      env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '' },
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
      windowsHide: true,
    });
    this.guard.on('error', warnOfNoGuard).stdin?.on('error', (error) => this.guard.killed || warnOfNoGuard(error));
    this.forgetLeader = this.include(leader);
  }

  include(pid: number): () => void {
    // The leader is known until it ends, whatever becomes of its connection.
    if (this.pids.has(pid)) return () => undefined;
    this.pids.add(pid);
    this.tellGuard();
    return () => {
      this.pids.delete(pid);
      this.tellGuard();
    };
  }

  signal(): void {
    this.kill();
  }

  kill(): void {
    killWithDescendants([...this.pids]);
  }

  leaderHasEnded(): void {
    this.guard.kill();
    this.forgetLeader();
  }

  private tellGuard(): void {
    if (!this.guard.killed) this.guard.stdin?.write(`${[...this.pids].join(' ')}\n`);
  }
}
