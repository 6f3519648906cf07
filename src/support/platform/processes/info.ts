// What can be learnt about other processes.
import { constants } from 'node:os';
import { procFile, procLink } from './proc';
import type { ProcessInfo } from './source';
import { byCim, isRunning } from './by-cim';
import { byProc, listsChildren } from './by-proc';
import { byPs } from './by-ps';
import { IS_LINUX, IS_WINDOWS } from '../system';

const source = IS_LINUX ? byProc : IS_WINDOWS ? byCim : byPs;

/** Undefined if there is no such process, or it has ended. */
export function processInfo(pid: number): ProcessInfo | undefined {
  return source.info(pid);
}

/** As `processInfo(pid)?.job`, but with no wait where there are no jobs. */
export function jobOf(pid: number): ProcessInfo['job'] {
  return IS_WINDOWS ? undefined : source.info(pid)?.job;
}

export function isAlive(pid: number): boolean {
  return IS_WINDOWS ? isRunning(pid) : source.info(pid) !== undefined;
}

export function commandLineOf(pid: number): string {
  return source.commandLine(pid);
}

/** The process and all below it, parents first. */
export function descendantsOf(root: number): Set<number> {
  const childrenOf = source.family();
  const found = new Set([root]);
  for (const parent of found) for (const pid of childrenOf(parent)) found.add(pid);
  return found;
}

/** How often `descendantsOf` can be asked with nobody noticing, in milliseconds. Undefined if it is too slow for that. */
export function pollingPeriod(): number | undefined {
  return IS_WINDOWS ? undefined : listsChildren() ? 400 : 2000;
}

/** The environment that the process started with. Only Linux tells it. */
export function environmentOf(pid: number): Record<string, string | undefined> | undefined {
  const pairs = procFile(pid, 'environ')?.matchAll(/([^\0=]+)=([^\0]*)/g) ?? [];
  const entries = [...pairs].map(([, name = '', value]) => [name, value] as const);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

// Only Linux can answer the next three. Elsewhere the answer is no.

export function shareStderr(one: number, other: number): boolean {
  const stderr = procLink(one, 'fd/2');
  return stderr !== undefined && stderr === procLink(other, 'fd/2');
}

export function hasNoHandlerFor(pid: number, signal: NodeJS.Signals): boolean {
  const caught = /^SigCgt:\s*(\w+)/m.exec(procFile(pid, 'status') ?? '')?.[1];
  return caught !== undefined && ((BigInt(`0x${caught}`) >> BigInt(constants.signals[signal] - 1)) & 1n) === 0n;
}

export function hasOwnNetwork(pid: number): boolean {
  const network = procLink(pid, 'ns/net');
  return network !== undefined && network !== procLink(process.pid, 'ns/net');
}
