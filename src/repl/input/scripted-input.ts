import { printable } from '../../support/printable';
import { KeylessInput } from './keyless-input';

/** Commands that are all known in advance, echoed so that the output reads as it would on a terminal. */
export class ScriptedInput extends KeylessInput {
  constructor(
    private readonly commands: string[],
    private readonly echo: (text: string) => void,
  ) {
    super();
  }

  read(prompt: string): Promise<string | undefined> {
    const command = this.commands.shift();
    if (command !== undefined) this.echo(`${prompt}${printable(command)}\n`);
    return Promise.resolve(command);
  }

  close(): void {
    this.commands.length = 0;
  }
}
