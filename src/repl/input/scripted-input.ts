import { printable } from '../../support/printable';
import type { Input } from './input';

/** Commands that are all known in advance, echoed so that the output reads as it would on a terminal. */
export class ScriptedInput implements Input {
  constructor(
    private readonly commands: string[],
    private readonly echo: (text: string) => void,
  ) {}

  read(prompt: string): Promise<string | undefined> {
    const command = this.commands.shift();
    if (command !== undefined) this.echo(`${prompt}${printable(command)}\n`);
    return Promise.resolve(command);
  }

  confirm(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  choose(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  attend<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }

  release(): void {}

  close(): void {
    this.commands.length = 0;
  }
}
