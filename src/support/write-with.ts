import type * as fs from 'node:fs';
import { codeOf } from './errors';
import { lazy } from './lazy';

const napper = lazy(() => new Int32Array(new SharedArrayBuffer(4)));

/** Writes everything before it returns, also to a descriptor that another process has made non-blocking. */
export function writeWith(writeSync: typeof fs.writeSync, fd: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(fd, bytes, written);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(napper(), 0, 0, 1);
    }
  }
}
