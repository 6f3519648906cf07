// What tsbug keeps between runs.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, codeOf, UserError } from '../errors';
import { stateFolder } from '../platform/user-files';

/** A word that tsbug remembers about a text. Each has a file of its own, so debuggers need no lock. */
export class Memo {
  readonly path: string;

  constructor(about: string) {
    // Most runs need no memo, and the module takes milliseconds to load.
    const { createHash } = process.getBuiltinModule('node:crypto');
    this.path = join(stateFolder(), 'known', createHash('sha256').update(about).digest('hex'));
  }

  read(): string | undefined {
    try {
      return readFileSync(this.path, 'utf8').trim();
    } catch (error) {
      if (codeOf(error)) return undefined;
      throw error;
    }
  }

  write(word: string): void {
    try {
      mkdirSync(join(stateFolder(), 'known'), { recursive: true, mode: 0o700 });
      writeFileSync(this.path, `${word}\n`, { mode: 0o600 });
    } catch (error) {
      throw new UserError(`Cannot write to ${stateFolder()}: ${causeOf(error)}. Set XDG_STATE_HOME to another folder.`);
    }
  }
}
