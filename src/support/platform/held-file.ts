import { closeSync, constants, linkSync, openSync, renameSync, rmSync } from 'node:fs';
import { codeOf } from '../errors';
import { IS_WINDOWS } from './system';

/**
 * A file that can still be read after another has taken its place. Windows replaces no file that is open, so there it
 * is held by a second name, and not by a descriptor.
 */
export class HeldFile {
  private readonly alias?: string;
  private fd?: number;

  constructor(private readonly path: string) {
    if (!IS_WINDOWS) return;
    this.alias = `${path}.held-${process.pid}`;
    rmSync(this.alias, { force: true });
    linkSync(path, this.alias);
  }

  /** Ask again after `replaceWith`. */
  descriptor(): number {
    return (this.fd ??= openSync(this.alias ?? this.path, constants.O_RDONLY | constants.O_NONBLOCK));
  }

  /** False if Windows refuses for now, as another process has the file open. */
  replaceWith(draft: string): boolean {
    if (IS_WINDOWS) this.close();
    else this.descriptor();
    try {
      renameSync(draft, this.path);
      return true;
    } catch (error) {
      if (IS_WINDOWS && (codeOf(error) === 'EPERM' || codeOf(error) === 'EBUSY')) return false;
      throw error;
    }
  }

  release(): void {
    this.close();
    if (this.alias !== undefined) rmSync(this.alias, { force: true });
  }

  private close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }
}
