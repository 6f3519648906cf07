// For each file that is not in its cache, tsx has Node throw eight times, and V8 cannot be told to pass over those throws.
import { pathTo } from '../../sources';
import { withSlashes } from '../../support/platform/paths';
import { callCode, raw } from '../v8/agent-handle';
import type { Pause } from '../v8/pause';
import type { Script } from '../v8/script';

// The folder is named after the user's number, or on Windows their name.
const CACHE_ERROR = /^Error: E[A-Z]+: .*(\/tsx-(cache-)?\d+\/|\\tsx-[^\\]+\\\d+-[\da-f]+')/;

const quieted = new WeakSet<Script>();

export function isAboutTsxCache({ event }: Pause): boolean {
  return CACHE_ERROR.test((event.data as { description?: string } | undefined)?.description ?? '');
}

/** From now on, the function that reads the cache gets an empty file for a missing one, which it takes the same way. */
export async function quietTsxCache({ frames, thread }: Pause): Promise<void> {
  const reader = frames.find(({ script }) => !script?.url.startsWith('node:'));
  const location = reader?.call.functionLocation;
  if (!location || !reader.script || quieted.has(reader.script)) return;
  if (!withSlashes(reader.script.path).includes('/node_modules/tsx/')) return;
  quieted.add(reader.script);
  const at = await reader.load();
  const call = at && pathTo(at.code.syntax().program, at.offset).findLast(({ type }) => type === 'CallExpression');
  const [path] = call?.type === 'CallExpression' ? call.arguments : [];
  if (path?.type !== 'Identifier' || reader.call.functionName !== 'readJsonFile') return;
  const condition = `${path.name} = ${callCode('loads.existingOrEmpty', raw(path.name))}, false`;
  await thread.connection.send('Debugger.setBreakpoint', { location, condition });
}
