import { fstatSync } from 'node:fs';
import { relative } from 'node:path';
import type { Greeting } from '../../protocol';
import { codeOf } from '../../support/errors';
import { ownList } from '../../support/program-realm';

/** Where a relay finds the debugger, or waits for it, and what it says first. */
export interface RelayTask {
  socket: string;
  listens: boolean;
  greeting: Greeting;
}

const LONGEST_LABEL = 100;

export function greetingOfProcess(installer?: string): Greeting {
  const [, script, ...args] = ownList(process.argv);
  const near = script?.startsWith(`${process.cwd()}/`) ? relative('', script) : script;
  const label = [near ?? process.argv0, ...args].join(' ').slice(0, LONGEST_LABEL);
  return { pid: process.pid, label, stdout: fileIdentity(1), installer };
}

/** The same in two processes that write to the same file. */
export function fileIdentity(fd: number): string | undefined {
  try {
    const { dev, ino } = fstatSync(fd, { bigint: true });
    return `${dev}:${ino}`;
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}
