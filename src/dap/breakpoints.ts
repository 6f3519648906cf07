import type { DebugProtocol } from '@vscode/debugprotocol';
import { whyUnbound } from '../commands';
import { type Session, SessionError, type StopInfo, type Unbound } from '../session';
import { UserError } from '../support/errors';
import type { Editor } from './editor';

type Kind = 'line' | 'function' | 'data';

/** One breakpoint of the editor's. */
export interface Wish {
  /** Equal for two that ask for the same. */
  key: string;
  /** Sets it, and gives the session's numbers for it. A function's name may fit several functions. */
  set(): Promise<number[]>;
}

interface Entry {
  id: number;
  kind: Kind;
  key: string;
  numbers: number[];
  /** Why it could not be set. */
  refusal?: string;
}

/** The editor's breakpoints, in the groups in which it sends them, and what stands for each in the session. */
export class Breakpoints {
  private readonly groups = new Map<string, Entry[]>();
  private lastId = 0;

  constructor(
    private readonly session: Session,
    private readonly editor: Editor,
  ) {}

  /** Those that the group has already stay as they are, with their counts of hits. A group of lines is one file's. */
  async replace(kind: Kind, path: string, wishes: Wish[]): Promise<{ breakpoints: DebugProtocol.Breakpoint[] }> {
    const left = [...(this.groups.get(kind + path) ?? [])];
    const kept = wishes.map(({ key }) => {
      const index = left.findIndex((entry) => entry.key === key && entry.refusal === undefined);
      return index < 0 ? undefined : left.splice(index, 1)[0];
    });
    await this.session.remove(
      kind === 'data' ? 'watchpoint' : 'breakpoint',
      left.flatMap(({ numbers }) => numbers),
    );
    const entries: Entry[] = [];
    for (const [index, wish] of wishes.entries()) entries.push(kept[index] ?? (await this.create(kind, wish)));
    this.groups.set(kind + path, entries);
    await this.session.refresh();
    return { breakpoints: entries.map((entry) => this.describe(entry)) };
  }

  hitBy({ breakpoints = [], watchpoints = [] }: StopInfo): Partial<DebugProtocol.StoppedEvent['body']> {
    const hits = [...breakpoints.map(({ id }) => this.find(id)), ...watchpoints.map(({ id }) => this.find(id, true))];
    const hitBreakpointIds = hits.flatMap((entry) => entry?.id ?? []);
    if (hits.length === 0) return {};
    return hits.every((entry) => entry?.kind === 'function')
      ? { hitBreakpointIds, reason: 'function breakpoint' }
      : { hitBreakpointIds };
  }

  noteBound(number: number): void {
    const entry = this.find(number);
    if (entry) this.tell('changed', { ...this.describe(entry), verified: true, reason: undefined, message: undefined });
  }

  noteUnbound(unbound: Unbound[]): void {
    for (const each of unbound) {
      const entry = this.find(each.breakpoint.id);
      const message = `It never bound: ${whyUnbound(each, this.editor.shown)}.`;
      if (entry?.numbers.length !== 1) continue;
      this.tell('changed', { ...this.describe(entry), verified: false, reason: 'failed', message });
      if (each.cause !== 'not-loaded') this.editor.say(message.replace('It', 'A breakpoint'));
    }
  }

  /** A watch of a local ends with its call. */
  noteEndedWatches(): void {
    const live = new Set(this.session.watches().flatMap(({ id, hasThreadEnded }) => (hasThreadEnded ? [] : id)));
    const entries = this.groups.get('data') ?? [];
    const ended = entries.filter(({ numbers }) => numbers.some((number) => !live.has(number)));
    this.groups.set(
      'data',
      entries.filter((entry) => !ended.includes(entry)),
    );
    for (const { id } of ended) this.tell('removed', { id, verified: false });
  }

  private async create(kind: Kind, wish: Wish): Promise<Entry> {
    const entry = { id: ++this.lastId, kind, key: wish.key };
    try {
      return { ...entry, numbers: await wish.set() };
    } catch (error) {
      if (!(error instanceof UserError || error instanceof SessionError)) throw error;
      return { ...entry, numbers: [], refusal: this.editor.explain(error) };
    }
  }

  private describe({ id, kind, numbers, refusal }: Entry): DebugProtocol.Breakpoint {
    if (refusal !== undefined) return { id, verified: false, reason: 'failed', message: refusal };
    if (kind === 'data') return { id, verified: true };
    const own = this.session.breakpoints().filter((breakpoint) => numbers.includes(breakpoint.id));
    const { place, location, isPending } = own.find((each) => !each.isPending) ?? own[0] ?? {};
    const column = location?.kind === 'line' && location.line === place?.line ? location.column : undefined;
    const where = place && this.editor.placeOf({ ...place, column });
    if (!isPending) return { id, verified: true, ...where };
    return { id, verified: false, reason: 'pending', message: 'Its code has not loaded yet.', ...where };
  }

  private find(number: number, isWatch = false): Entry | undefined {
    return [...this.groups.values()]
      .flat()
      .find(({ kind, numbers }) => (kind === 'data') === isWatch && numbers.includes(number));
  }

  private tell(reason: 'changed' | 'removed', breakpoint: DebugProtocol.Breakpoint): void {
    this.editor.wire.tell('breakpoint', { reason, breakpoint });
  }
}
