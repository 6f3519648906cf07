import type { StoppedThread } from '../inspector';
import { PseudoTerminal, type TerminalLoan } from '../launch';
import type { TerminalInput } from '../repl';
import { jobOf } from '../support/platform/processes/info';
import { signalOwnJob } from '../support/platform/processes/signals';
import { sizeOf, TerminalDevice, type TerminalModes, writeUnlessHungUp } from '../terminal';
import { ProgramDisplay } from './program-display';

const SIGNAL_KEYS = new Map<number, [signal: NodeJS.Signals, echo: string]>([
  [0x03, ['SIGINT', '^C']],
  [0x1a, ['SIGTSTP', '^Z']],
  [0x1c, ['SIGQUIT', '^\\']],
]);
// Keys that are typed during a short step are for the next prompt.
const HOLD_KEYS_FOR = 200;
// Most steps are over by then, and are spared handing the keyboard over and back. Keys wait in the terminal meanwhile.
const KEEP_MODES_FOR = 30;
// A shell brings a running job to the foreground without a signal.
const LOOK_FOR_FOREGROUND_EVERY = 500;

export interface UsersTerminal {
  fd: number;
  /** Which of stdin, stdout and stderr it is. */
  streams: number[];
  modes: TerminalModes;
  prompt?: TerminalInput;
}

/** Joins the user's terminal to the program's own while the program runs. At a stop, the keys are the prompt's alone. */
export class TerminalRelay implements TerminalLoan {
  readonly holdsOutput = true;
  readonly device: PseudoTerminal;
  readonly streams: number[];
  readonly ready: Promise<void>;
  leader?: number;
  private readonly display = new ProgramDisplay((text) => this.show(text));
  private keyboard?: TerminalDevice;
  private state: 'starting' | 'running' | 'stopped' | 'closed' = 'starting';
  /** Until then, reading keys would change the modes that are being copied. */
  private hasModes = false;
  private isInForeground = false;
  /** Set for a while after each stop. */
  private heldKeys?: number[];
  private hasOtherReaders = false;
  private holdTimer?: NodeJS.Timeout;
  private listenTimer?: NodeJS.Timeout;

  constructor(private readonly user: UsersTerminal) {
    this.streams = user.streams;
    // The user's terminal adds the carriage returns again.
    this.device = new PseudoTerminal(sizeOf(user.fd), (bytes) =>
      this.display.write(bytes.toString('latin1').replaceAll('\r\n', '\n')),
    );
    this.ready = user.modes.copyTo(this.device.fd).then(() => {
      this.hasModes = true;
      this.listen();
    });
  }

  take({ pid, isWorker }: StoppedThread): Promise<void> {
    if (this.state === 'closed') return Promise.resolve();
    this.state = 'stopped';
    this.hasOtherReaders = isWorker || pid !== this.leader;
    this.giveKeysToPrompt();
    this.heldKeys = [];
    this.display.promptOpens();
    return Promise.resolve();
  }

  lend(): void {
    if (this.state === 'closed' || this.state === 'running') return;
    this.state = 'running';
    this.display.promptCloses();
    // A watcher would take Enter for a command of its own, so there the keys wait for as long as a step may take.
    if (this.heldKeys && !this.hasOtherReaders) this.holdTimer = setTimeout(() => this.passHeldKeys(), HOLD_KEYS_FOR);
    if (this.user.prompt?.isTaken) this.listenTimer = setTimeout(() => this.listen(), KEEP_MODES_FOR);
    else this.listen();
  }

  get isOpen(): boolean {
    return this.state !== 'closed';
  }

  leave(): void {
    if (this.state === 'closed') return;
    this.display.showHeld();
    this.passHeldKeys();
  }

  flush(): void {
    if (this.state === 'closed') return;
    this.device.drain();
    this.display.flush();
  }

  close(): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    this.giveKeysToPrompt();
    this.display.showHeld();
    this.device.close();
  }

  resize(): void {
    if (this.state !== 'closed') this.device.resize(sizeOf(this.user.fd));
  }

  /** The job is about to stop, and the shell wants its modes back. */
  suspend(): void {
    this.stopListening();
    this.isInForeground = false;
  }

  /** Reads keys for the program, if it runs. */
  listen(): void {
    if (this.state !== 'running' || this.keyboard || !this.hasModes) return;
    clearTimeout(this.listenTimer);
    this.isInForeground ||= jobOf(process.pid)?.isInBackground !== true;
    if (!this.isInForeground) {
      this.listenTimer = setTimeout(() => this.listen(), LOOK_FOR_FOREGROUND_EVERY).unref();
      return;
    }
    this.user.prompt?.release();
    this.keyboard = new TerminalDevice(this.user.fd, {
      onByte: (byte) => this.typed(byte),
      onHangUp: () => this.keyboard?.pause(),
    });
    this.keyboard.listen();
  }

  private typed(byte: number): true {
    const [signal, echo = ''] = SIGNAL_KEYS.get(byte) ?? [];
    // A program in raw mode gets these as keys. Otherwise they go to the debugger's job, as the terminal would send them.
    if (signal && this.device.hasMode('isig')) {
      this.heldKeys?.splice(0);
      this.device.takeBackKeys();
      this.flush();
      this.show(echo);
      signalOwnJob(signal);
    } else if (this.heldKeys) this.heldKeys.push(byte);
    else this.device.type(Buffer.of(byte));
    return true;
  }

  private passHeldKeys(): void {
    this.device.type(Buffer.from(this.heldKeys ?? []));
    this.heldKeys = undefined;
  }

  private giveKeysToPrompt(): void {
    clearTimeout(this.holdTimer);
    this.stopListening();
    const keys = Buffer.concat([this.device.takeBackKeys(), Buffer.from(this.heldKeys ?? [])]);
    this.heldKeys = undefined;
    this.device.drain();
    this.user.prompt?.typeAhead(keys);
  }

  private stopListening(): void {
    clearTimeout(this.listenTimer);
    this.keyboard?.close();
    this.keyboard = undefined;
  }

  private show(text: string): void {
    const write = (): void => writeUnlessHungUp(this.user.fd, Buffer.from(text, 'latin1'));
    if (this.user.prompt) this.user.prompt.aside(write);
    else write();
  }
}
