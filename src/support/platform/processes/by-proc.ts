// For Linux.
import { basename } from 'node:path';
import { lazy } from '../../lazy';
import { procEntries, procFile, procLink } from './proc';
import type { ProcessSource } from './source';
import { byPs } from './by-ps';

/** Most builds of Linux list the children of each thread. */
export const listsChildren = lazy(() => procFile(process.pid, `task/${process.pid}/children`) !== undefined);

function childrenOf(parent: number): number[] {
  const lists = procEntries(parent, 'task').map((thread) => procFile(parent, `task/${thread}/children`) ?? '');
  return lists.flatMap((list) => list.match(/\d+/g) ?? []).map(Number);
}

export const byProc: ProcessSource = {
  info(pid) {
    const [, shortName, rest] = /^\d+ \((.*)\) (.*)/s.exec(procFile(pid, 'stat') ?? '') ?? [];
    const [state, parent, group, session, terminal = '', foreground] = rest?.split(' ') ?? [];
    // A thread's id has a folder there too.
    if (shortName === undefined || state === 'Z' || !procFile(pid, 'status')?.includes(`\nTgid:\t${pid}\n`))
      return undefined;
    const name = basename(procLink(pid, 'exe') ?? shortName).replace(/ \(deleted\)$/, '');
    const isInBackground = Number(foreground) > 0 && foreground !== group;
    const job = { group: Number(group), leadsSession: Number(session) === pid, isInBackground, terminal };
    return { parent: Number(parent), name, job };
  },
  commandLine: (pid) => procFile(pid, 'cmdline')?.replaceAll('\0', ' ').trim() ?? '',
  family: () => (listsChildren() ? childrenOf : byPs.family()),
};
