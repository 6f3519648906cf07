import { causeOf, codeOf } from '../support/errors';
import { builtin, node } from '../support/library/platform';
import { writeWith } from '../support/write-with';
import { DebugLogError } from './error';
import { headerOf, type Run } from './run';

const MAX_LINKS = 20;
const LOCK_WAIT_MS = 2000;
const STREAMS: Record<string, number | undefined> = { '/dev/stdout': 1, '/dev/stderr': 2 };

// Taken now, as a program's tests may replace it later. Without Node, nothing here is called.
const fs = (node ? builtin('node:fs') : {}) as typeof import('node:fs');
const { writeSync } = fs;

function writeAll(fd: number, text: string, skippedBytes = 0): void {
  writeWith(writeSync, fd, builtin('node:buffer').Buffer.from(text).subarray(skippedBytes));
}

/** The whole path of a log. The names of the two streams hold on Windows too, which has no such files. */
export function logPathOf(filename: string): string {
  return Object.hasOwn(STREAMS, filename) ? filename : builtin('node:path').resolve(filename);
}

/** Opens the run's file, emptied if another run wrote it. Gives a function that appends to it in one piece. */
export function openLogFile(run: Run): (text: string) => void {
  try {
    const stream = STREAMS[run.path];
    if (stream === undefined) makeFolderOf(run.path);
    const fd = stream ?? openThroughOwnLinks(run.path);
    if (stream !== undefined || !fs.fstatSync(fd).isFile()) return (text) => writeAll(fd, text);
    startAfresh(fd, run);
    return (text) => {
      const written = writeSync(fd, text);
      // A disk that has just filled up takes a part. Writing the rest brings out the error.
      if (written < text.length) writeAll(fd, text, written);
    };
  } catch (error) {
    throw new DebugLogError(`Cannot write ${run.path}: ${causeOf(error)}.`);
  }
}

function makeFolderOf(path: string): void {
  const folder = builtin('node:path').dirname(path);
  if (!fs.existsSync(folder)) fs.mkdirSync(folder, { recursive: true });
}

/** In a shared folder, anyone could leave a link to one of this user's files. */
function openThroughOwnLinks(path: string): number {
  const { O_WRONLY, O_APPEND, O_CREAT, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  const paths = builtin('node:path');
  for (let links = 0, target = path; links <= MAX_LINKS; links++) {
    try {
      // Without O_NONBLOCK, a named pipe that nobody reads would hang the program.
      return STREAMS[target] ?? fs.openSync(target, O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK);
    } catch (error) {
      const link = fs.lstatSync(target, { throwIfNoEntry: false });
      if (!link?.isSymbolicLink()) throw error;
      if (link.uid !== node?.geteuid?.()) throw new Error('it is a symlink that another user owns', { cause: error });
      target = paths.resolve(fs.realpathSync(paths.dirname(target)), fs.readlinkSync(target));
    }
  }
  throw new Error('too many symlinks');
}

function startAfresh(fd: number, run: Run): void {
  const isStarted = (): boolean => {
    const { size, mtimeMs } = fs.fstatSync(fd);
    return size > 0 && mtimeMs >= run.startedAt;
  };
  // Even the test is made under the lock: while a file is being emptied, it can have its new time and its old size.
  withLock(fd, () => {
    if (isStarted()) return;
    // Windows gives a file that was opened for appending no right to shrink.
    if (failureOf(() => fs.ftruncateSync(fd)) !== undefined) fs.truncateSync(run.path);
    writeAll(fd, headerOf(run));
  });
}

/** Node has no flock, but only one process can make a folder. The work is done even if the lock cannot be had. */
function withLock(fd: number, work: () => void): void {
  const { dev, ino } = fs.fstatSync(fd);
  const lock = builtin('node:path').join(builtin('node:os').tmpdir(), `tsbug-debuglog-${dev}-${ino}.lock`);
  const nap = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0; waited < LOCK_WAIT_MS && failureOf(() => fs.mkdirSync(lock)) === 'EEXIST'; waited++) {
    Atomics.wait(nap, 0, 0, 1);
  }
  try {
    work();
  } finally {
    // This also clears the lock of a process that was killed while it held it.
    failureOf(() => fs.rmdirSync(lock));
  }
}

function failureOf(systemCall: () => void): string | undefined {
  try {
    systemCall();
    return undefined;
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return codeOf(error);
  }
}
