import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { codeOf } from '../support/errors';

export interface ProcessInfo {
  parent: number;
  group: number;
  leadsSession: boolean;
  /** Whether it has a terminal, which another job has the use of. */
  isInBackground: boolean;
  /** Tells its controlling terminal from others. */
  terminal: string;
  /** The name of its executable. */
  name: string;
}

/** Undefined if there is no such process, or it has ended. */
export function processInfo(pid: number): ProcessInfo | undefined {
  return process.platform === 'linux' ? fromProc(pid) : fromPs(pid);
}

/** A file of Linux's `/proc/PID`. Undefined if the process has gone or is another user's, and on other systems. */
export function procFile(
  pid: number,
  name: string,
  read: (path: string, encoding: 'utf8') => string = readFileSync,
): string | undefined {
  try {
    return read(`/proc/${pid}/${name}`, 'utf8');
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}

export function procLink(pid: number, name: string): string | undefined {
  return procFile(pid, name, readlinkSync);
}

export function procEntries(pid: number, folder: string): string[] {
  return procFile(pid, folder, (path) => readdirSync(path).join('/'))?.split('/') ?? [];
}

export function commandLineOf(pid: number): string {
  return (procFile(pid, 'cmdline') ?? toolOutput('ps', '-o', 'args=', '-p', String(pid))).replaceAll('\0', ' ').trim();
}

/** The environment that the process started with. Only Linux tells it. */
export function environmentOf(pid: number): Record<string, string | undefined> | undefined {
  const pairs = procFile(pid, 'environ')?.matchAll(/([^\0=]+)=([^\0]*)/g) ?? [];
  const entries = [...pairs].map(([, name = '', value]) => [name, value] as const);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The output of one of the system's tools, or nothing where that is missing. */
export function toolOutput(tool: string, ...args: string[]): string {
  const { error, stdout } = spawnSync(tool, args, { encoding: 'utf8', timeout: 5000 });
  return error ? '' : stdout;
}

function fromProc(pid: number): ProcessInfo | undefined {
  const [, shortName, rest] = /^\d+ \((.*)\) (.*)/s.exec(procFile(pid, 'stat') ?? '') ?? [];
  const [state, parent, group, session, terminal = '', foreground] = rest?.split(' ') ?? [];
  // A thread's id has a folder there too.
  if (shortName === undefined || state === 'Z' || !procFile(pid, 'status')?.includes(`\nTgid:\t${pid}\n`))
    return undefined;
  const name = basename(procLink(pid, 'exe') ?? shortName).replace(/ \(deleted\)$/, '');
  const isInBackground = Number(foreground) > 0 && foreground !== group;
  const leadsSession = Number(session) === pid;
  return { parent: Number(parent), group: Number(group), leadsSession, isInBackground, terminal, name };
}

function fromPs(pid: number): ProcessInfo | undefined {
  const columns = ['ppid', 'pgid', 'stat', 'tty', 'ucomm'].flatMap((column) => ['-o', `${column}=`]);
  const [parent, group, state, terminal = '', ...name] = toolOutput('ps', ...columns, '-p', String(pid))
    .trim()
    .split(/\s+/);
  if (state === undefined || state.startsWith('Z')) return undefined;
  return {
    parent: Number(parent),
    group: Number(group),
    leadsSession: state.includes('s'),
    isInBackground: !terminal.startsWith('?') && !state.includes('+'),
    terminal,
    name: name.join(' '),
  };
}
