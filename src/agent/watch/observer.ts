/* eslint-disable @typescript-eslint/unbound-method -- a method is passed only to mark where a stack starts */
import {
  changeText,
  type FramePlace,
  type News,
  OBSERVER_HIT,
  type ObserverSettings,
  type Offer,
  RECORD_LIMITS,
  type WatchStart,
} from '../../protocol';
import { ownData, programGlobal } from '../../support/program-realm';
import type { ProbeHooks } from '../breakpoints/probe-hooks';
import type { Evaluator } from '../evaluate/evaluator';
import type { Messenger } from '../link/messenger';
import { callSites } from '../node/call-sites';
import { hookProcess } from '../node/process-hooks';
import { MISSING } from '../record/copier';
import { privateField } from '../record/past-values';
import { type CallPlace, Recorder } from '../record/recorder';
import { blockOnOutput } from './blocking-output';
import { sitesBelowEvaluation } from './stack';
import { Watcher } from './watcher';

/** The agent's part of `watch`, `tracevar` and `record`. */
export class Observer {
  private readonly watcher: Watcher;
  private recorder?: Recorder;
  private settings: ObserverSettings = { session: 0, isRecording: false, watches: [] };
  /** The files for which the debugger has been asked to probe the returns. */
  private readonly probed = new Set<number>();
  private isEndHooked = false;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly probes: ProbeHooks,
    private readonly messenger: Messenger,
  ) {
    this.watcher = new Watcher({
      format: (value) => evaluator.format(value, 'line').text,
      isProgramRunning: () => {
        if (!messenger.isOpen) this.configure({ session: 0, isRecording: false, watches: [] });
        return messenger.isOpen && !evaluator.isBusy;
      },
    });
  }

  configure(settings: ObserverSettings): void {
    if (settings.session !== this.settings.session) {
      this.watcher.configure([]);
      this.recorder = undefined;
    }
    this.settings = settings;
    this.recorder = settings.isRecording ? (this.recorder ?? new Recorder()) : undefined;
    this.watcher.configure(settings.watches);
    this.probed.clear();
    if (settings.watches.length > 0) this.hookEnd();
  }

  keepOutputInOrder(): void {
    blockOnOutput();
  }

  /** A condition calls this before each line and each return, while anything is watched. */
  at(file: number, traits: number, ...offers: Offer[]): void {
    if (this.settings.watches.length === 0) return;
    this.watcher.reach(this.at, file, traits, ownData(offers));
    if (this.watcher.hasNews || !this.probed.has(file)) this.probes.hit(OBSERVER_HIT);
    this.probed.add(file);
  }

  begin(offer: Offer, start: WatchStart): boolean {
    return this.watcher.begin(this.begin, ownData(offer), ownData(start));
  }

  renew(offer: Offer): void {
    this.watcher.renew(ownData(offer));
  }

  checkAll(): void {
    this.watcher.checkAll();
  }

  acceptAll(): void {
    this.watcher.acceptAll();
  }

  placeOfCall(id: number): FramePlace | undefined {
    return this.watcher.placeOfCall(this.placeOfCall, id);
  }

  endCall(id: number): void {
    this.watcher.endCall(id);
  }

  watchedValue(id: number): string | undefined {
    return this.watcher.valueOf(id);
  }

  takeNews(): News {
    return this.watcher.takeNews();
  }

  /** A probe calls this at each new line, while the record is on. `read` gives the locals by their index. */
  line(file: number, offset: number, count: number, read: (index: number) => unknown, call?: CallPlace): void {
    const { recorder } = this;
    if (!recorder) return;
    const values: unknown[] = [];
    for (let index = 0; index < count; index++) {
      try {
        values.push(read(index));
      } catch {
        values.push(MISSING); // V8 has no value for it here, and the replay says so.
      }
    }
    const { hasGaps } = this.settings;
    if (call && !hasGaps && recorder.addToCall(file, offset, values, call)) return;
    const { checkpoints } = this.probes;
    const limit = RECORD_LIMITS.frames + 1;
    const sites = checkpoints.isPassing ? callSites(limit, checkpoints.pass) : sitesBelowEvaluation(this.line, limit);
    recorder.add(file, offset, values, sites, hasGaps);
  }

  extent(): { first: number; last: number; newest?: { file: number; offset: number } } {
    const { first = 1, last = 0 } = this.recorder ?? {};
    return { first, last, newest: this.recorder?.newest() };
  }

  show(number: number): ReturnType<Recorder['show']> {
    return this.recorder?.show(number);
  }

  // Input that is translated for a replay calls the three below.

  past(number: number, index: number): unknown {
    return this.recorder?.value(number, index);
  }

  pastField(name: string): ReturnType<typeof privateField> {
    return privateField(name);
  }

  pastGlobal(name: string): never {
    if (!(name in programGlobal)) throw new ReferenceError(`${name} is not defined`);
    throw new Error(`${name} is a global, and was not recorded.`);
  }

  /** Skipped code may change a value after the last line of the user's, when there is nowhere left to stop. */
  private hookEnd(): void {
    if (this.isEndHooked) return;
    this.isEndHooked = true;
    const emitted = (event: unknown): void => {
      if (event !== 'beforeExit' || !this.messenger.isOpen) return;
      this.evaluator.unobserved(() => this.watcher.checkAll());
      for (const { id, from, to } of this.watcher.takeNews().changes) {
        const { expression } = this.settings.watches.find((spec) => spec.id === id) ?? {};
        const text = `${changeText(id, expression ?? '', from, to)}\nChanged by skipped code, after your last line.`;
        this.probes.print({ type: 'watch', id, text });
      }
    };
    hookProcess({ emitted, exiting: () => undefined });
  }
}
