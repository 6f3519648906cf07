// A process's own standard streams.
import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { codeOf } from '../errors';
import { NULL_DEVICE } from './abilities';
import { consoleWriter } from './console-writer';
import { IS_WINDOWS } from './system';

/** The same in two processes that write to the same file. Undefined if that cannot be told. */
export function fileIdentity(fd: number): string | undefined {
  try {
    const stats = fstatSync(fd, { bigint: true });
    if (!IS_WINDOWS || stats.isFile()) return `${stats.dev}:${stats.ino}`;
    // Windows numbers no pipe and no device.
    return process.getBuiltinModule('node:tty').isatty(fd) ? 'console' : undefined;
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}

export function isSameFile(identity: string | undefined, fd: number): boolean {
  return identity !== undefined && identity === fileIdentity(fd);
}

/** Whether a child can put this descriptor in the place of its stderr. Only a device is the same stream if opened again. */
export function canBecomeStderr(fd: number): boolean {
  return IS_WINDOWS ? fileIdentity(fd) === 'console' : fstatSync(fd).isCharacterDevice();
}

/** Call this before anything has used `process.stderr`. */
export function makeStderr(spare: number): void {
  // Node refuses to close a standard stream on Windows. What does not go through this object is relayed.
  if (IS_WINDOWS) return void Object.defineProperty(process, 'stderr', { get: () => windowsStderr(spare) });
  // Node has no dup2, but `open` takes the lowest free descriptor.
  const open = (): number => openSync(`/dev/fd/${spare}`, constants.O_RDWR | constants.O_NOCTTY);
  try {
    closeSync(open());
    closeSync(2);
    open();
  } catch (error) {
    // After `su` the terminal is another user's. The pipe then stays, and the debugger relays it.
    if (!codeOf(error)) throw error;
  }
  closeSync(spare);
}

function windowsStderr(spare: number): object | undefined {
  const stream = consoleWriter(spare);
  return stream && ('fd' in stream ? stream : Object.assign(stream, { fd: spare, _type: 'tty', _isStdio: true }));
}

/** Its number stays taken, as Node may yet write a file, such as one of coverage. This does nothing on Windows. */
export function closeStderr(): void {
  closeSync(2);
  openSync(NULL_DEVICE, 'w');
}

/** The first terminal that the leader of a session opens becomes its /dev/tty. */
export function takeAsControllingTerminal(path: string): void {
  closeSync(openSync(path, constants.O_RDWR));
}
