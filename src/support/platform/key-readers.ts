// Finds the other processes of the shell's job that would take the keys typed at the prompt.
import { closeSync, readvSync, statSync } from 'node:fs';
import { codeOf } from '../errors';
import { openKeyboard } from './console';
import { procEntries, procFile, procLink } from './processes/proc';
import { descendantsOf, jobOf, processInfo } from './processes/info';
import { IS_LINUX } from './system';

export interface KeyReaders {
  /** Whether any waits for the terminal to become readable. */
  areWaiting: boolean;
  /** Set if one sits in a blocking read, to those that it may be. */
  blocked?: number[];
}

// Where Linux says that a thread sleeps.
const IN_SELECT = /poll_schedule_timeout|do_select|do_poll|do_sys_poll|core_sys_select/;
const IN_READ = /wait_woken|n_tty_read/;
const EPOLLIN = 1;

/** With `withOwn`, this process counts too: its main thread runs on while a worker is stopped. */
export function findKeyReaders(terminalFd: number, withOwn: boolean): KeyReaders {
  const own = jobOf(process.pid);
  // Only Linux tells what a process waits for.
  if (!IS_LINUX) return { areWaiting: own !== undefined && (withOwn || jobOf(process.ppid)?.group === own.group) };
  const others = membersOfJob().filter((pid) => withOwn || pid !== process.pid);
  const isTerminal = (pid: number, fd: string): boolean =>
    procLink(pid, `fd/${fd}`) === '/dev/tty' || procFile(pid, `fd/${fd}`, deviceAt) === own?.terminal;
  const areWaiting = others.some(
    (pid) => watchedForInput(pid).some((fd) => isTerminal(pid, fd)) || (isTerminal(pid, '0') && sleeps(pid, IN_SELECT)),
  );
  const isBlocked = others.length > 0 && hasBlockedReader(terminalFd);
  return { areWaiting, blocked: isBlocked ? others.filter((pid) => sleeps(pid, IN_READ)) : undefined };
}

function membersOfJob(): number[] {
  const group = jobOf(process.pid)?.group;
  const isMember = (pid: number | undefined): pid is number => pid !== undefined && jobOf(pid)?.group === group;
  let first = process.pid;
  for (let parent: number | undefined = process.ppid; isMember(parent); parent = processInfo(parent)?.parent)
    first = parent;
  return [...descendantsOf(first)].filter(isMember);
}

/** The descriptors in the process's epoll sets. */
function watchedForInput(pid: number): string[] {
  const sets = procEntries(pid, 'fd').filter((fd) => procLink(pid, `fd/${fd}`) === 'anon_inode:[eventpoll]');
  const rows = sets.flatMap((fd) => [
    ...(procFile(pid, `fdinfo/${fd}`) ?? '').matchAll(/^tfd: +(\d+) events: +(\w+)/gm),
  ]);
  return rows.filter(([, , events = '0']) => parseInt(events, 16) & EPOLLIN).map(([, fd = '']) => fd);
}

function sleeps(pid: number, place: RegExp): boolean {
  return procEntries(pid, 'task').some((thread) => place.test(procFile(pid, `task/${thread}/wchan`) ?? ''));
}

function deviceAt(path: string): string {
  return String(statSync(path).rdev);
}

/** Linux serves one read at a time, so even a read of no bytes has to wait for such a reader. */
function hasBlockedReader(terminalFd: number): boolean {
  const fd = openKeyboard(terminalFd);
  try {
    readvSync(fd, [Buffer.alloc(0)]);
    return false;
  } catch (error) {
    if (!codeOf(error)) throw error;
    return codeOf(error) === 'EAGAIN';
  } finally {
    closeSync(fd);
  }
}
