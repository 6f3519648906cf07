import { lazy } from '../support/lazy';
import { builtin, environment, node } from '../support/library/platform';
import { Keys } from './keys';
import { SpecialKeys } from './special-keys';

// A console keeps its place among the program's own output, and does not throw when the reader has gone.
const stdout = lazy(() => (node ? new (builtin('node:console').Console)(node.stdout) : console));

export const keys = new Keys();

/** Turns keys on and off while the program runs. */
export class Tracer {
  private readonly special = new SpecialKeys(keys);

  /** Reads `TRACE` again, and forgets the keys that were turned on, turned off or asked about. */
  reinitialize(): void {
    keys.reset(environment().TRACE ?? '');
    this.special.follow();
  }

  /** The ordinary keys that calls of `trace` have used so far, sorted. */
  availableKeys(): string[] {
    return keys.available();
  }

  isEnabled(key: string): boolean {
    return keys.isOn(key);
  }

  /** The keys that were turned on by name, sorted. */
  enabled(): string[] {
    return keys.enabled();
  }

  enable(key: string): void {
    this.set(key, true);
  }

  disable(key: string): void {
    this.set(key, false);
  }

  /** Returns whether the key is on now. */
  toggle(key: string): boolean {
    this.set(key, !keys.isOn(key));
    return keys.isOn(key);
  }

  /** Prints one line. Replace it to send the lines elsewhere. */
  display(_key: string | null, line: string): void {
    stdout().log('%s', line);
  }

  private set(key: string, isOn: boolean): void {
    if (typeof key !== 'string') throw new TypeError(`A tracing key is a string, not ${typeof key}.`);
    keys.set(key, isOn);
    this.special.follow();
  }
}

export const tracer = new Tracer();
