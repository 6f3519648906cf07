// A test run loads the same files again for each test file. The probes for their lines are worked out only once.
import type { CompiledScript } from '../../sources';
import type { Probe } from '../v8/probes';
import { pairTwins, textOfTwins } from '../v8/twins';

// Each keeps its syntax trees alive, which are many times the size of its text.
const MOST_CHARACTERS = 2_000_000;

interface Known {
  code: CompiledScript;
  probes: Probe[];
}

/** The most recently used comes last. */
const known = new Map<string, Known>();
let characters = 0;

/** `version` stands for all that the probes depend on besides the script and its `sources`. */
export async function linesOf(
  code: CompiledScript,
  version: string,
  sources: string[],
  make: () => Promise<Probe[]>,
): Promise<Probe[]> {
  const key = `${version} ${code.path} ${textOfTwins(code)}`;
  const found = known.get(key);
  const isTwin = found && sources.every((path) => found.code.file(path)?.text === code.file(path)?.text);
  if (isTwin) pairTwins(code, found.code);
  const entry = isTwin ? found : { code, probes: await make() };
  if (!known.delete(key)) characters += key.length;
  known.set(key, entry);
  for (const oldest of known.keys()) {
    if (characters <= MOST_CHARACTERS) break;
    known.delete(oldest);
    characters -= oldest.length;
  }
  return entry.probes;
}
