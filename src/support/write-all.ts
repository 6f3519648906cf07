import { writeSync } from 'node:fs';
import { writeWith } from './write-with';

/** Returns once all is written. */
export function writeAll(fd: number, data: string | Uint8Array): void {
  writeWith(writeSync, fd, typeof data === 'string' ? Buffer.from(data) : data);
}
