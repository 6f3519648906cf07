// The debugger inside the program: the command line's own Repl, in a side thread.
import type { SideData } from '../agent';
import { defaultSettings } from '../commands';
import type { Greeting } from '../protocol';
import {
  highlighterWarmUp,
  historyFor,
  type Input,
  piecesOf,
  Repl,
  ScriptedInput,
  TerminalInput,
  type TerminalInputOptions,
  TextOutput,
  wantsColor,
} from '../repl';
import type { Keep } from '../support/compiled-bundle';
import { openTerminal } from '../support/platform/console';
import { KeyGuard, writeUnlessHungUp } from '../terminal';
import { InterruptTrap } from './interrupt-trap';
import { OwnProcess } from './own-process';
import type { Seat } from './seat';
import { ControllingTerminal } from './shared-terminal';

export interface HostTask {
  seat: Extract<Seat, { kind: 'terminal' | 'commands' | 'nobody' }>;
  greeting: Greeting;
}

/** What is printed of a throw that nobody can be prompted for. */
const REPORT = ['var local', 'where'];

export function host({ seat, greeting, ended }: SideData<HostTask>, keep: Keep): void {
  const fd = seat.kind === 'terminal' ? openTerminal() : undefined;
  const isUnattended = fd === undefined && seat.kind !== 'commands';
  const isReport = (): boolean =>
    isUnattended && (repl.stop?.crash ?? repl.stop?.failure ?? repl.stop?.caught) !== undefined;
  const show = (text: string, otherwise: number): void => {
    const write = (): void => writeUnlessHungUp(fd ?? otherwise, text);
    if (keyboard) keyboard.aside(write);
    else write();
  };
  const write = (text: string): void => show(text, isReport() ? 2 : 1);
  const output = new TextOutput(write, (text) => show(text, 2));
  const settings = defaultSettings();
  const history = historyFor(settings, (text) => output.warn(text));
  const canColor = wantsColor(fd !== undefined);
  const trap = new InterruptTrap();
  const guard = fd === undefined ? undefined : new KeyGuard(fd);
  const keyboard: TerminalInput | undefined =
    guard && new TrappingInput({ inputFd: guard.fd, outputFd: guard.fd, history, color: canColor, guard }, trap);
  const input: Input =
    keyboard ?? new ScriptedInput(seat.kind === 'commands' ? piecesOf(seat.commands, true) : [], write);
  const program = new OwnProcess({
    ended,
    link: {
      label: greeting.label,
      installer: greeting.installer,
      output: { fd: fd ?? 1 },
      isUnattended,
      trapInterrupts: keyboard && (() => trap.set(interrupt)),
    },
    terminal: guard && new ControllingTerminal(write, guard),
    hasCrashed: () => (repl.stop?.crash ?? repl.stop?.failure) !== undefined,
    closing: () => {
      trap.remove();
      input.close();
    },
  });
  const repl: Repl = new Repl({
    launcher: { start: () => program, describe: () => undefined },
    ...{ input, output, history, settings, canColor },
    overrides: {},
    readsStartupFiles: true,
    commands: [],
    stopsAtEntry: false,
    quitsAtEnd: true,
    unattended: isUnattended ? REPORT : undefined,
    terminalWidth: () => keyboard?.width() ?? 80,
    restoreTerminal: () => undefined,
  });
  // Now, as joining the program changes V8's flags.
  keep(canColor ? highlighterWarmUp() : []);
  void repl.run();

  /** With nobody left to prompt, Ctrl-C means what it would without the debugger. */
  function interrupt(): void {
    if (repl.isInputOver) void repl.session.detach().then(() => program.signal('SIGINT'));
    else repl.session.interrupt();
  }
}

class TrappingInput extends TerminalInput {
  constructor(
    options: TerminalInputOptions,
    private readonly trap: InterruptTrap,
  ) {
    super(options);
  }

  override attend<T>(work: () => Promise<T>, onInterrupt: () => void): Promise<T> {
    const attended = (): Promise<T> => {
      this.trap.pause();
      return work();
    };
    return super.attend(attended, onInterrupt);
  }

  override release(): void {
    this.trap.listen();
    super.release();
  }
}
