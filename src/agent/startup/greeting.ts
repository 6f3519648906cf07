import type { Greeting } from '../../protocol';
import { fileIdentity } from '../../support/platform/own-streams';
import { nearPath } from '../../support/platform/paths';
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
  const near = script && nearPath(script);
  const label = [near ?? process.argv0, ...args].join(' ').slice(0, LONGEST_LABEL);
  return { pid: process.pid, label, stdout: fileIdentity(1), installer };
}
