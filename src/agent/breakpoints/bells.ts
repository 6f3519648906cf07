/* eslint-disable @typescript-eslint/unbound-method -- a method is passed only to mark where a stack starts */
import type { BelledFile, Spot } from '../../protocol';
import { remember } from '../../support/lazy';
import type { Messenger } from '../link/messenger';
import { callSites } from '../node/call-sites';
import { depthOf, sitesBelowEvaluation, spotOf } from '../watch/stack';
import { setHotFlag } from './hot-flag';

/** The agent's end of the bells that `sources/probe-code/bells.ts` describes. */
export class Bells {
  /** Each bell reads this first. */
  declare readonly isOn: boolean;
  private readonly files = new Map<string, BelledFile>();
  private readonly urlsById = new Map<string, Set<string>>();
  private readonly rung = new Set<string>();

  constructor(
    private readonly messenger: Messenger,
    private readonly isProgramsTurn: () => boolean,
  ) {
    setHotFlag(this, false);
  }

  loaded(id: string, silent: string): void {
    const url = callSites(1, this.loaded)[0]?.getFileName() ?? '';
    const file = remember(this.files, url, (): BelledFile => ({ url, loads: 0, silent: [] }));
    file.loads++;
    if (silent !== '') file.silent = [...new Set([...file.silent, ...silent.split(',').map(Number)])];
    remember(this.urlsById, id, () => new Set<string>()).add(url);
  }

  ring(bell: string): void {
    if (this.rung.has(bell) || !this.isProgramsTurn()) return;
    this.rung.add(bell);
    const [id = '', start] = bell.split(' ');
    // A file that had not finished loading when the debugger began to listen was set up whole.
    const urls = this.urlsById.get(id);
    if (urls) this.messenger.hold({ type: 'rung', urls: [...urls], start: Number(start) });
  }

  /** From now on each function rings once more. Gives the files whose bells will do, and what is running already. */
  listen(): { files: BelledFile[]; running: Spot[] } {
    setHotFlag(this, true);
    this.rung.clear();
    const sites = sitesBelowEvaluation(this.listen, Infinity);
    const spots = sites.slice(0, depthOf(sites)).map(spotOf);
    const running = [...new Map(spots.map((spot) => [`${spot.url} ${spot.offset}`, spot])).values()];
    return { files: this.list(), running };
  }

  list(): BelledFile[] {
    return [...this.files.values()];
  }

  stopListening(): void {
    setHotFlag(this, false);
  }
}
