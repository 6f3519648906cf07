import { writeSync } from 'node:fs';
import { consoleWriter } from './platform/console-writer';
import { writeWith } from './write-with';

/** Returns once all is written. */
export function writeAll(fd: number, data: string | Uint8Array): void {
  const stream = consoleWriter(fd);
  if (stream) stream.write(data);
  else writeWith(writeSync, fd, typeof data === 'string' ? Buffer.from(data) : data);
}
