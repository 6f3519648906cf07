import type { Profiler, Runtime } from 'node:inspector';
import { basename } from 'node:path';
import { isDependency, pathOfUrl } from '../../sources';
import { isOwnBundle } from '../../support/machinery';
import { remember } from '../../support/lazy';
import { nearPath } from '../../support/platform/paths';

/** One function, as it was called through one chain of callers. */
export interface Call {
  name: string;
  /** `file:line`, or empty. */
  place: string;
  owner: 'user' | 'package' | 'node';
  /** With all that it called. */
  microseconds: number;
  callees: Map<string, Call>;
}

/** The time that the thread spent waiting is left out. */
export function callTreeOf({ nodes, samples = [], timeDeltas = [] }: Profiler.Profile): Call {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const ownTime = new Map<number, number>();
  samples.forEach((id, index) => ownTime.set(id, (ownTime.get(id) ?? 0) + Math.max(0, timeDeltas[index] ?? 0)));
  const add = (node: Profiler.ProfileNode, call: Call): number => {
    let total = ownTime.get(node.id) ?? 0;
    for (const child of (node.children ?? []).flatMap((id) => byId.get(id) ?? [])) {
      if (child.callFrame.functionName === '(idle)' && child.callFrame.url === '') continue;
      const callee = callOf(child.callFrame);
      const key = `${callee.name}\0${callee.place}\0${child.callFrame.columnNumber}`;
      total += add(
        child,
        remember(call.callees, key, () => callee),
      );
    }
    call.microseconds += total;
    return total;
  };
  const root: Call = { name: 'all', place: '', owner: 'node', microseconds: 0, callees: new Map() };
  if (nodes[0]) add(nodes[0], root);
  return root;
}

function callOf({ functionName, url, lineNumber }: Runtime.CallFrame): Call {
  const path = pathOfUrl(url);
  const isNodes = path === '' || path.startsWith('node:');
  const isPackages = isDependency(path) || isOwnBundle(path);
  return {
    name: functionName || '(anonymous)',
    place: path === '' ? '' : `${shortened(path)}${lineNumber < 0 ? '' : `:${lineNumber + 1}`}`,
    owner: isNodes ? 'node' : isPackages ? 'package' : 'user',
    microseconds: 0,
    callees: new Map(),
  };
}

function shortened(path: string): string {
  if (isOwnBundle(path)) return `tsbug/${basename(path)}`;
  if (isDependency(path)) return path.replace(/^.*[\\/]node_modules[\\/]/s, '');
  return nearPath(path);
}
