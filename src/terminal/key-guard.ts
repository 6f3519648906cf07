import { type ChildProcess, spawn } from 'node:child_process';
import { stty } from '../support/platform/stty';
import { TOOL_ENVIRONMENT } from '../support/platform/tools';

// Raw mode as Node sets it, except that the terminal counts as readable only once 255 bytes wait.
const MODES = '-brkint -icrnl -inpck -istrip -ixon onlcr -echo -icanon -iexten -isig min 255 time 0'.split(' ');
// It sets the modes again for each line that it reads, and undoes them if this process dies.
const KEEPER = 'while read -r _; do stty "$@" <&3; done; stty "$0" <&3';

/**
 * Hides the keys from other processes that wait for the terminal to become readable, as every Node program does.
 * While it is up, the keys can only be had by polling.
 */
export class KeyGuard {
  private up?: { earlierModes: string; keeper: ChildProcess };

  constructor(readonly fd: number) {}

  get isUp(): boolean {
    return this.up !== undefined;
  }

  /** False if the modes cannot be set. */
  raise(): boolean {
    const earlierModes = this.up?.earlierModes ?? stty(this.fd, '-g');
    if (earlierModes === '') return false;
    if (this.up) return true;
    stty(this.fd, ...MODES);
    const keeper = spawn('/bin/sh', ['-c', KEEPER, earlierModes, ...MODES], {
      env: TOOL_ENVIRONMENT,
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore', this.fd],
    });
    const complain = (error: Error): void => process.emitWarning(`tsbug may lose keys to a watcher: ${error.message}`);
    keeper.on('error', complain).stdin?.on('error', complain);
    this.up = { earlierModes, keeper };
    return true;
  }

  /** Any Node process resets the modes as it exits. */
  renew(): void {
    this.up?.keeper.stdin?.write('\n');
  }

  lower(): void {
    if (!this.up) return;
    const { earlierModes, keeper } = this.up;
    this.up = undefined;
    keeper.stdin?.removeAllListeners('error').on('error', () => keeper.stdin?.destroy());
    // Its whole group, as an stty of its own may be under way.
    if (keeper.pid !== undefined && keeper.exitCode === null && keeper.signalCode === null)
      process.kill(-keeper.pid, 'SIGKILL');
    stty(this.fd, earlierModes);
  }
}
