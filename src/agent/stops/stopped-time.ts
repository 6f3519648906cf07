import { withSlashes } from '../../support/platform/paths';
import { programBuiltIn } from '../../support/program-realm';
import { type Clock, clocksOf, type RunnerName } from '../../support/runners';
import { callSites } from '../node/call-sites';
import { nodeInternal } from '../node/node-internals';

interface TimerNode {
  _idleStart: number;
  _idleTimeout: number;
  _idleNext: TimerNode;
}

interface Bindings {
  internalBinding(name: 'timers'): { getLibuvNow(): number };
}

type Reading = (this: unknown) => number;

/** Takes the time that the user spends at the prompt out of a thread's timers, and out of a test runner's clocks. */
export class StoppedTime {
  /** When each stop ended, and the length of all stops up to then. */
  private readonly stops: { end: number; total: number }[] = [];
  private readonly hooked = new Set<RunnerName>();

  /** False if this Node keeps its timers in another way. */
  discount(milliseconds: number): boolean {
    this.stops.push({ end: Date.now(), total: this.total + milliseconds });
    const { timerListMap } = nodeInternal<{ timerListMap?: Record<number, TimerNode> }>('internal/timers');
    const began =
      nodeInternal<Bindings>('internal/bootstrap/realm').internalBinding('timers').getLibuvNow() - milliseconds;
    // When a list falls due, Node looks at each timer's start again.
    for (const list of Object.values(timerListMap ?? {})) {
      for (let timer = list._idleNext; timer !== list; timer = timer._idleNext) {
        // Those that were due already must still run before any immediate, which Next relies on.
        if (timer._idleStart + timer._idleTimeout > began) timer._idleStart += milliseconds;
      }
    }
    return timerListMap !== undefined;
  }

  /** Only the runner's own files get the corrected time. False if the program has frozen a clock. */
  hookClocksOf(runner: RunnerName): boolean {
    if (this.hooked.has(runner)) return true;
    this.hooked.add(runner);
    return clocksOf(runner).every(([clock, readers]) => this.hook(clock, readers));
  }

  private get total(): number {
    return this.stops.at(-1)?.total ?? 0;
  }

  private hook(clock: Clock, readers: RegExp): boolean {
    const [holder, key] = placeOf(clock);
    const apply = (read: Reading, receiver: unknown): number => {
      const time = Reflect.apply(read, receiver, []);
      if (this.stops.length === 0 || !readers.test(callerOf(apply))) return time;
      // A date may have been made before some of the stops.
      return (
        time - (clock === 'Date#valueOf' ? (this.stops.findLast(({ end }) => end <= time)?.total ?? 0) : this.total)
      );
    };
    return Reflect.set(holder, key, new Proxy(Reflect.get(holder, key) as Reading, { apply }));
  }
}

function placeOf(clock: Clock): [holder: object, key: string] {
  if (clock === 'performance.now') return [Object.getPrototypeOf(performance) as object, 'now'];
  const date = programBuiltIn('Date');
  return clock === 'Date.now' ? [date, 'now'] : [date.prototype, 'valueOf'];
}

/** For a pattern: the file of the nearest caller that has one. Built-in functions have none. */
export function callerOf(callee: (...args: never[]) => unknown): string {
  return withSlashes(callSites(3, callee).flatMap((site) => site.getFileName() ?? [])[0] ?? '');
}
