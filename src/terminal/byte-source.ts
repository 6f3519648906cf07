import { fstatSync, readSync } from 'node:fs';
import { Socket } from 'node:net';
import { isatty, ReadStream } from 'node:tty';

export interface ByteSource {
  /** The next bytes, or undefined at the end. Rejects with the signal's reason, and then has taken nothing. */
  next(signal?: AbortSignal): Promise<Buffer | undefined>;
  close(): void;
}

function fileSource(fd: number): ByteSource {
  let isClosed = false;
  return {
    next: () =>
      new Promise((resolve) => {
        const chunk = Buffer.allocUnsafe(64 * 1024);
        const count = isClosed ? 0 : readSync(fd, chunk);
        resolve(count > 0 ? chunk.subarray(0, count) : undefined);
      }),
    close: () => (isClosed = true),
  };
}

/** A pending `fs.read` of a pipe cannot be called off, and would keep the process from exiting. A socket's can. */
function streamSource(stream: Socket): ByteSource {
  let wake = (): void => undefined;
  // A connection that breaks is destroyed, and that is the end of input.
  for (const event of ['readable', 'end', 'error', 'close']) stream.on(event, () => wake());
  return {
    async next(signal) {
      const onAbort = (): void => wake();
      signal?.addEventListener('abort', onAbort);
      stream.ref();
      try {
        for (;;) {
          signal?.throwIfAborted();
          if (stream.destroyed || stream.readableEnded) return undefined;
          const chunk = stream.read() as Buffer | null;
          if (chunk) return chunk;
          await new Promise<void>((resolve) => (wake = resolve));
        }
      } finally {
        signal?.removeEventListener('abort', onAbort);
        if (!stream.destroyed) stream.unref();
      }
    },
    close: () => stream.destroy(),
  };
}

export function openByteSource(fd: number): ByteSource {
  if (isatty(fd)) return streamSource(new ReadStream(fd));
  const stats = fstatSync(fd);
  // Windows calls a pipe nothing at all.
  if (stats.isFile() || stats.isCharacterDevice() || stats.isBlockDevice() || stats.isDirectory())
    return fileSource(fd);
  return streamSource(new Socket({ fd, readable: true, writable: false }));
}
