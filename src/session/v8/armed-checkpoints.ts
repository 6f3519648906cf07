import type { Connection } from '../../inspector';
import { AGENT_SCRIPT } from '../../protocol';
import {
  type Checkpoint,
  checkpointBefore,
  checkpointsOf,
  type CompiledScript,
  FILE_READER,
  fileReaderOf,
  fitsInto,
  type Fitted,
  fitToLocals,
  functionWithReader,
} from '../../sources';
import { remember } from '../../support/lazy';
import { callCode, raw, valueOf } from './agent-handle';
import type { Script } from './script';
import { elderOf } from './twins';

// Node's inspector can crash on a request that does not arrive in one read.
const BATCH_LENGTH = 5000;
const LONGEST_CODE = 2000;

/** The code of one probe. */
export interface Part {
  code: string;
  /** What it needs of the program. Without this it needs the frame itself, for which no checkpoint can stand in. */
  reads?: 'nothing' | 'locals' | 'what-user-wrote';
}

interface Place {
  script: Script;
  offset: number;
}

/** The function for a checkpoint, and which of its script's that is. */
interface Work {
  index: number;
  code: string;
}

const works = new WeakMap<CompiledScript, Map<string, Work | undefined>>();

/** Has the checkpoints of one thread stand in for conditional breakpoints, wherever they would do the very same. */
export class ArmedCheckpoints<Site extends Place> {
  /** Whether any has ever been armed. */
  isInUse = false;
  private readonly sites = new Map<number, Site>();
  private readonly armings = new Map<Site, { key: number; text: string }>();
  private readonly unsent = new Map<number, string>();

  constructor(private readonly connection: Connection) {}

  siteOf(key: number): Site | undefined {
    return this.sites.get(key);
  }

  /** Whether a checkpoint takes all the parts over. If not, it takes none, so that they keep their order. */
  take(site: Site, script: CompiledScript, parts: Part[]): boolean {
    const [was, is] = [this.armings.get(site), this.armingFor(site, script, parts)];
    if (was && !is) {
      this.armings.delete(site);
      this.sites.delete(was.key);
      this.unsent.set(was.key, `[${was.key}]`);
    } else if (is && is.text !== was?.text) {
      this.armings.set(site, is);
      this.sites.set(is.key, site);
      this.unsent.set(is.key, is.text);
      this.isInUse = true;
    }
    return is !== undefined;
  }

  /** Tells the agent of all changes since the last call. */
  async send(): Promise<void> {
    const batches: string[] = [];
    for (const text of this.unsent.values()) {
      const last = batches.at(-1);
      if (last !== undefined && last.length + text.length < BATCH_LENGTH)
        batches[batches.length - 1] = `${last},${text}`;
      else batches.push(text);
    }
    this.unsent.clear();
    const send = async (batch: string): Promise<unknown> => {
      // With this name, steps pass over the functions in it.
      const expression = `${callCode('probes.arm', raw(`[${batch}]`))}\n//# sourceURL=${AGENT_SCRIPT}`;
      return valueOf(await this.connection.send('Runtime.evaluate', { expression, silent: true, disableBreaks: true }));
    };
    await Promise.all(batches.map(send));
  }

  private armingFor(site: Site, script: CompiledScript, parts: Part[]): { key: number; text: string } | undefined {
    if (parts.length === 0) return undefined;
    const elder = elderOf(script);
    const known = remember(works, elder, () => new Map<string, Work | undefined>());
    const name = `${site.offset} ${site.script.isOfNodesLoader} ${parts.map(({ reads, code }) => `${reads} ${code}`).join()}`;
    const work = remember(known, name, () => workFor(site, elder, parts));
    const key = work && checkpointsOf(script)[work.index]?.key;
    if (!work || key === undefined || (this.sites.get(key) ?? site) !== site) return undefined;
    return { key, text: `[${key},${work.code}]` };
  }
}

function workFor(site: Place, script: CompiledScript, parts: Part[]): Work | undefined {
  const checkpoint = checkpointBefore(script, site.offset);
  if (!checkpoint) return undefined;
  const codes = parts.map((part) => codeAt(checkpoint, script, site, part));
  if (!codes.every((each) => each !== undefined)) return undefined;
  const { handed, parts: compiled } = checkpoint;
  const parameters = ['__tsbug_this', ...handed.slice(1), ...compiled.map((_code, index) => compiledPart(index))];
  const [body, ofFile] = [codes.map(({ code }) => code).join(''), codes.flatMap((each) => each.ofFile)];
  return { index: checkpointsOf(script).indexOf(checkpoint), code: functionWithReader(parameters, body, ofFile) };
}

/** Undefined if the checkpoint has neither the part's code nor the values for it. */
function codeAt(
  checkpoint: Checkpoint,
  script: CompiledScript,
  site: Place,
  { code, reads }: Part,
): Fitted | undefined {
  const index = checkpoint.parts.indexOf(code);
  if (index >= 0) return { code: `${compiledPart(index)}();`, ofFile: [] };
  if (reads === 'nothing') return { code, ofFile: [] };
  const isUsers = reads === 'what-user-wrote';
  if (!reads || code.length > LONGEST_CODE || (isUsers && !fitsInto(code, { ancestors: [] }))) return undefined;
  const offering = {
    program: script.syntax().program,
    locals: checkpoint.handed,
    reader: isUsers && checkpoint.handed.includes(FILE_READER) ? fileReaderOf(script) : undefined,
    checkpointAt: checkpoint.start,
    stopAt: site.offset,
    hasMainGlobals: site.script.isOfNodesLoader,
  };
  return fitToLocals(code, isUsers, offering);
}

function compiledPart(index: number): string {
  return `__tsbug_${index}`;
}
