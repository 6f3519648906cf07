import { type Connection, ProtocolError } from '../../inspector';
import { AGENT } from '../../protocol';
import { bodyAt, type CompiledScript, contains, isHarmedByCondition, type Span, statementHiding } from '../../sources';
import { remember } from '../../support/lazy';
import { callCode } from './agent-handle';
import { ArmedCheckpoints, type Part } from './armed-checkpoints';
import { breakOffsetOf } from './gate-stops';
import type { Script } from './script';
import { elderOf } from './twins';

/** How the owner of a net's probes is named, before its number. */
export const NET = 'net';

/** Something to do where V8 can pause. */
export interface Probe {
  offset: number;
  /** Statements that run in the frame there, and may report a hit. Without them, the probe always pauses. */
  code?: string;
  reads?: Part['reads'];
  /** Whether the code would be compiled in, had it been known before the script loaded. */
  gainsByRestart?: () => boolean;
}

interface ProbeSlot {
  script: Script;
  offset: number;
  /** Each owner's probe. */
  parts: Map<string, Probe>;
  installed?: { id: string; condition: string };
  /** The code that the debugger must run itself at a pause there. */
  deferred?: string;
  /** For a site that V8 cannot break at: the statement before, and the breakpoint at its start. */
  approach?: { span: Span; id?: string };
}

/** What the owners of probes find at a pause. */
export interface ProbeHit {
  /** The owners whose probes always pause. */
  owners: string[];
  deferred?: string;
}

/** The breakpoints of one thread in V8, which allows one to a place: the probes of all owners are merged. */
export class Probes {
  /** Whether no throw may be hidden, where the agent cannot prevent that: from Node 24 on. */
  defersAll = false;
  /** Before Node 24, V8 asks the conditions again at a throw, and the agent can then make it pause. */
  mutesThrows = false;
  /** Whether the transform has been asked to compile anything in. */
  mayHaveCheckpoints = false;
  private readonly checkpoints: ArmedCheckpoints<ProbeSlot>;
  private readonly sites = new Map<string, ProbeSlot>();
  private readonly byOwner = new Map<string, Set<ProbeSlot>>();
  private readonly byId = new Map<string, ProbeSlot>();
  private readonly approached = new Set<ProbeSlot>();
  private readonly changed = new Set<ProbeSlot>();
  private applying: Promise<unknown> = Promise.resolve();

  constructor(private readonly connection: Connection) {
    this.checkpoints = new ArmedCheckpoints(connection);
  }

  add(owner: string, script: Script, probes: Probe[]): void {
    for (const probe of probes) {
      const { offset } = probe;
      const site = remember(this.sites, `${script.id}:${offset}`, (): ProbeSlot => ({
        script,
        offset,
        parts: new Map(),
      }));
      site.parts.set(owner, probe);
      remember(this.byOwner, owner, () => new Set<ProbeSlot>()).add(site);
      this.changed.add(site);
    }
  }

  clear(owner: string): void {
    for (const site of this.byOwner.get(owner) ?? []) {
      site.parts.delete(owner);
      this.changed.add(site);
    }
    this.byOwner.delete(owner);
  }

  /** Takes those of all owners out of a script. */
  clearIn(script: Script): void {
    for (const sites of this.byOwner.values()) {
      for (const site of [...sites].filter((each) => each.script === script)) {
        site.parts.clear();
        sites.delete(site);
        this.changed.add(site);
      }
    }
  }

  /** Whether a checkpoint may have called anything. */
  get hasArmedCheckpoints(): boolean {
    return this.checkpoints.isInUse;
  }

  has(owner: string): boolean {
    return this.byOwner.has(owner);
  }

  /** Whether the script has any probe but a net's. */
  hasStopsIn(script: Script): boolean {
    const lasting = [...this.byOwner].filter(([owner]) => !owner.startsWith(NET));
    return lasting.some(([, sites]) => [...sites].some((site) => site.script === script));
  }

  /** Tells V8 of all changes since the last call. */
  apply(): Promise<unknown> {
    const update = async (): Promise<unknown> => {
      const { checkpoints } = this;
      const changed = [...this.changed];
      this.changed.clear();
      const wasInUse = checkpoints.isInUse;
      const leftToV8 = await Promise.all(changed.map(async (site) => this.delegate(site, await site.script.load())));
      // From the first checkpoint on, all conditions must keep out of each other's way.
      const others =
        wasInUse || !checkpoints.isInUse ? [] : [...this.sites.values()].filter(({ installed }) => installed);
      const work = new Map([...others.map((site) => [site, probesOf(site)] as const), ...leftToV8]);
      return Promise.all([checkpoints.send(), ...[...work].map(([site, probes]) => this.update(site, probes))]);
    };
    return (this.applying = this.applying.then(update, update));
  }

  /** The offset of the stop that an armed checkpoint works for. */
  stopBehind(key: number): number | undefined {
    return this.checkpoints.siteOf(key)?.offset;
  }

  /** Undefined unless V8 paused for a probe. */
  hit(breakpointIds: string[] = []): ProbeHit | undefined {
    if (breakpointIds.length === 0) return undefined;
    return hitOf(breakpointIds.map((id) => this.byId.get(id)).find(Boolean));
  }

  /** Whether a frame at this offset must be stepped on, as it is on its way to a site that V8 cannot break at. */
  isApproaching(script: Script | undefined, offset: number | undefined): boolean {
    return [...this.approached].some(
      (site) => site.script === script && offset !== undefined && site.approach && contains(site.approach.span, offset),
    );
  }

  get hasApproaches(): boolean {
    return this.approached.size > 0;
  }

  /** The hit for a step that has ended at such a site. */
  reached(script: Script, offset: number): ProbeHit | undefined {
    const site = this.sites.get(`${script.id}:${offset}`);
    return site?.approach && hitOf(site);
  }

  /** Gives the site's code to a checkpoint if one can take it. The rest is left to V8. */
  private delegate(site: ProbeSlot, script: CompiledScript): [ProbeSlot, Probe[]] {
    const probes = probesOf(site);
    const parts = probes.flatMap(({ code, reads }) => (code === undefined ? [] : [{ code, reads }]));
    const isTaken = this.checkpoints.take(site, script, parts);
    return [site, isTaken ? probes.filter(({ code }) => code === undefined) : probes];
  }

  private async update(site: ProbeSlot, probes: Probe[]): Promise<void> {
    const own = await site.script.load();
    const code = elderOf(own);
    const breakAt = probes.length === 0 ? site.offset : await breakOffsetOf(site.script, own, site.offset);
    const condition = probes.length === 0 ? undefined : this.conditionOf(site, probes, code, breakAt);
    const before = statementHiding(code, site.offset);
    if (before) return this.approach(site, code, before, condition);
    const { installed } = site;
    if (site.parts.size === 0) this.sites.delete(`${site.script.id}:${site.offset}`);
    if (condition === installed?.condition) return;
    site.installed = undefined;
    if (installed) this.byId.delete(installed.id);
    await Promise.all([
      installed && this.connection.send('Debugger.removeBreakpoint', { breakpointId: installed.id }),
      condition !== undefined && this.install(site, code, breakAt, condition),
    ]);
  }

  private async approach(
    site: ProbeSlot,
    code: CompiledScript,
    span: Span,
    condition: string | undefined,
  ): Promise<void> {
    const { script } = site;
    site.deferred ??= condition || undefined;
    if (condition === undefined) {
      const breakpointId = site.approach?.id;
      this.approached.delete(site);
      this.sites.delete(`${script.id}:${site.offset}`);
      if (breakpointId !== undefined) await this.connection.send('Debugger.removeBreakpoint', { breakpointId });
    } else if (!site.approach) {
      this.approached.add(site);
      // Asked for by URL, it does not clash with a probe at the same place.
      const { lineNumber, columnNumber } = script.locationOf(code, span.start);
      const request = { url: script.url, lineNumber, columnNumber };
      site.approach = { span, id: (await this.connection.send('Debugger.setBreakpointByUrl', request)).breakpointId };
    }
  }

  private async install(site: ProbeSlot, code: CompiledScript, offset: number, condition: string): Promise<void> {
    const { script } = site;
    // Where a function starts, as in `const f = () => 1`, V8 would go inside it. One character earlier it does not.
    for (const asked of [offset, offset - 1]) {
      const location = script.locationOf(code, asked);
      const set = await this.connection.send('Debugger.setBreakpoint', { location, condition }).catch(unlessUnresolved);
      if (!set) continue;
      if (script.offsetOf(code, set.actualLocation) === offset) {
        site.installed = { id: set.breakpointId, condition };
        this.byId.set(set.breakpointId, site);
        return;
      }
      await this.connection.send('Debugger.removeBreakpoint', { breakpointId: set.breakpointId });
    }
  }

  private conditionOf(site: ProbeSlot, probes: Probe[], code: CompiledScript, breakAt: number): string {
    const statements = probes.map((probe) => probe.code ?? '').join('');
    site.deferred = undefined;
    if (statements === '') return '';
    const alwaysPauses = probes.some((probe) => probe.code === undefined);
    const isSlow =
      probes.every((probe) => probe.reads === 'nothing' || probe.gainsByRestart?.()) &&
      probes.some((probe) => probe.gainsByRestart);
    const work = `${statements}${callCode('probes.stops', isSlow || undefined)}${alwaysPauses ? '||true' : ''}`;
    const condition = this.checkpoints.isInUse
      ? `if(${callCode('probes.enter')})try{${work}}finally{${callCode('probes.leave')}}`
      : work;
    if (statementHiding(code, site.offset)) return condition;
    // With a real pause there is no condition.
    if (this.defersAll || isHarmedByCondition(code, bodyAt(code, site.offset), site.offset)) {
      site.deferred = condition;
      return '';
    }
    const guard = this.mutesThrows ? `if(${callCode('probes.isThrowing', breakAt)})true;else` : '';
    // V8 looks each outer name up in a table that grows with every evaluation, until the next full collection.
    return `{const __tsbug_=${AGENT};{const ${AGENT}=__tsbug_;${guard}{${condition}}}}`;
  }
}

/** The trace of a line comes before whatever its breakpoints print. */
function probesOf({ parts }: ProbeSlot): Probe[] {
  return [...parts].sort(([a], [b]) => Number(b === 'lines') - Number(a === 'lines')).map(([, probe]) => probe);
}

function hitOf(site: ProbeSlot | undefined): ProbeHit {
  const owners = [...(site?.parts ?? [])].flatMap(([owner, { code }]) => (code === undefined ? [owner] : []));
  return { owners, deferred: site?.deferred };
}

/** V8 frees the code of a script that can never run again. */
function unlessUnresolved(error: unknown): undefined {
  if (error instanceof ProtocolError && /Could not resolve/.test(error.message)) return undefined;
  throw error;
}
