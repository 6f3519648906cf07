import { writeSync } from 'node:fs';
import { codeOf } from './errors';

const nap = new Int32Array(new SharedArrayBuffer(4));

/** Writes everything before it returns, also to a descriptor that another process has made non-blocking. */
export function writeAll(fd: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(nap, 0, 0, 1);
    }
  }
}
