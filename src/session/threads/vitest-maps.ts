// Vitest 5 gives a script its source map only if a debugger was there as it started. After a bare `byebug()` or an
// `attach`, the maps are read from its state instead. This is the one place that knows a runner's internals.
import type { Protocol } from 'devtools-protocol';
import { spelledPathOf } from '../../sources';
import { nativePath } from '../../support/platform/paths';
import { valueOf } from '../v8/agent-handle';
import type { Thread } from '../v8/thread';

interface WorkerState {
  config?: { inspector?: { openInMainProcess?: boolean } };
  evaluatedModules?: { idToModuleMap?: Map<string, { id: string; meta?: { sourceMap?: string } }> };
}

type MapsById = Record<string, string>;

/** Runs in the program. Null if the state no longer looks as expected. */
function takeMaps(): MapsById | null {
  const state = (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__;
  const inspector = state?.config?.inspector;
  // An older Vitest always gives its scripts their maps.
  if (!inspector || !('openInMainProcess' in inspector)) return {};
  if (!state.evaluatedModules?.idToModuleMap) return null;
  inspector.openInMainProcess = true;
  const maps: MapsById = {};
  state.evaluatedModules.idToModuleMap.forEach(({ id, meta }) => {
    if (meta?.sourceMap) maps[id] = meta.sourceMap;
  });
  return maps;
}

/** Call this before V8 reports the thread's scripts. False if the maps could not be found. */
export async function supplyVitestMaps({ connection }: Thread): Promise<boolean> {
  const contexts: Protocol.Runtime.ExecutionContextDescription[] = [];
  connection.on('Runtime.executionContextCreated', ({ context }) => contexts.push(context));
  await connection.send('Runtime.enable');
  await connection.send('Runtime.disable');
  // In the vm pools, the state is in the context of the present test file.
  const newest = Math.max(1, ...contexts.filter(({ name }) => name.startsWith('VM Context')).map(({ id }) => id));
  const read = async (contextId: number): Promise<MapsById | null> => {
    const options = { contextId, returnByValue: true, silent: true, disableBreaks: true };
    const reply = await connection.send('Runtime.evaluate', { expression: `(${takeMaps.toString()})()`, ...options });
    return valueOf(reply) as MapsById | null;
  };
  const found = await Promise.all([...new Set([1, newest])].map(read));
  const maps = new Map(found.flatMap((each) => Object.entries(each ?? {})).map(([id, map]) => [nativePath(id), map]));
  connection.before('Debugger.scriptParsed', (event) => {
    const map = event.sourceMapURL ? undefined : (maps.get(event.url) ?? maps.get(spelledPathOf(event.url)));
    if (map !== undefined) event.sourceMapURL = `data:application/json;base64,${Buffer.from(map).toString('base64')}`;
    // A later script of that name is another version of the file.
    maps.delete(spelledPathOf(event.url));
  });
  return !found.includes(null);
}
