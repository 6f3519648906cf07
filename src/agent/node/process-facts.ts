// What the debugger asks about the process, and cannot see from outside it.
import fs from 'node:fs';
import { threadId } from 'node:worker_threads';
import type { Identity } from '../../protocol';
import { HAS_SIGNALS } from '../../support/platform/abilities';
import { fileIdentity } from '../../support/platform/own-streams';
import { nodeInternal } from './node-internals';

export function identify(): Identity {
  const { pid, ppid: parentPid, env, versions } = process;
  const isForked = process.send !== undefined || env.NODE_TEST_CONTEXT !== undefined;
  const [stderr, stderrIsTerminal] = [fileIdentity(2), isTerminal(2)];
  return { pid, parentPid, isForked, threadId, nodeMajor: parseInt(versions.node), stderr, stderrIsTerminal };
}

export function diesOf(signal: NodeJS.Signals): boolean {
  if (!HAS_SIGNALS) return true;
  return (
    !/^SIG(USR1|PIPE|CHLD|WINCH|URG|CONT|STOP|TSTP|TT..|INFO|XFSZ)$/.test(signal) && process.listenerCount(signal) === 0
  );
}

/** For a debugger on another machine. A packed program has files that only its own, patched `fs` can read. */
export function readFile(path: string): string | undefined {
  return readIfFile(fs, path) ?? readIfFile(nodeInternal('fs'), path);
}

/** `node:tty` would load Node's streams and sockets. */
function isTerminal(fd: number): boolean {
  return nodeInternal<{ guessHandleType(fd: number): string }>('internal/util').guessHandleType(fd) === 'TTY';
}

function readIfFile(disk: typeof fs, path: string): string | undefined {
  return disk.statSync(path, { throwIfNoEntry: false })?.isFile() ? disk.readFileSync(path, 'utf8') : undefined;
}
