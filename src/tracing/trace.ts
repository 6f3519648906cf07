import { warn } from '../support/library/platform';
import { splitKey } from './keys';
import { textOfMessage } from './message';
import { type Nesting, newNesting } from './nesting';
import { keys, tracer, type Tracer } from './tracer';

/** A block whose key is on, while its code runs. */
interface Block {
  depth: number;
  /** Every trace inside is on. */
  isForcing: boolean;
  /** Prints the block's own message, if that still waits for a trace inside. */
  printHeading?: () => void;
}

/** `null` is always on, and `undefined` is on with `all`. */
type Key = string | symbol | null | undefined;

const KEY_WIDTH = 15;

// Made for the first block that is on, as it slows every promise of the program.
let blocks: Nesting<Block> | undefined;
// Once a `!` block has run, whether a key is off depends on where it is used.
let hasForced = false;
let hasWarned = false;

/** The Tracer. */
export function trace(): Tracer;
/** Runs the block, whether the key is on or not, and returns its value. Traces inside it are indented. */
export function trace<Result>(key: Key, ...rest: [message: unknown, ...parts: unknown[], block: () => Result]): Result;
/** Prints the parts of the message if the key is on, and returns whether it is. */
export function trace(key: Key, ...parts: unknown[]): boolean;
/** A message with no key, which `all` turns on. */
export function trace(message: unknown[] | (() => unknown)): boolean;
export function trace(...given: unknown[]): unknown {
  // Small enough to be inlined into its caller, where V8 then makes no list.
  const key = given[0];
  if (typeof key === 'string' && keys.quiet[key] === true) {
    const last = given.length > 2 ? given[given.length - 1] : undefined;
    return typeof last === 'function' ? (last as () => unknown)() : false;
  }
  return given.length === 0 ? tracer : traceFully(...given);
}

/** The key as it was written, with `all` for a call that has none, and the parts of the message. */
function keyAndParts([first, ...rest]: unknown[]): [string | null, unknown[]] {
  if (first === null) return [null, rest];
  if (first === undefined) return ['all', rest];
  if (typeof first === 'symbol') return [first.description ?? 'all', rest];
  // TRACE cannot name a key that has a space in it.
  const isMessage = (text: string): boolean => rest.length === 0 && /\s/.test(text) && !keys.wasSet(text);
  if (typeof first === 'string' && !isMessage(first)) return [first, rest];
  if (!/^(string|object|function)$/.test(typeof first)) warnOfKey(typeof first);
  return ['all', [first, ...rest]];
}

function warnOfKey(type: string): void {
  if (hasWarned) return;
  hasWarned = true;
  warn(`Tracing: TypeError: A tracing key is a string or null, not ${type}. Such a call counts as one with no key.`);
}

function traceFully(...given: unknown[]): unknown {
  const [written, parts] = keyAndParts(given);
  const block = parts.length > 1 && typeof parts.at(-1) === 'function' ? (parts.pop() as () => unknown) : undefined;
  const { key, mark } = written === null ? { key: null, mark: undefined } : splitKey(written);
  const outer = blocks?.getStore();
  if (key !== null) keys.noteAsked(key);
  if (key !== null && !keys.isOn(key) && !outer?.isForcing) {
    if (!hasForced && written !== null) keys.noteQuiet(written);
    return block === undefined ? false : block();
  }
  const depth = outer?.depth ?? 0;
  const text = parts.length > 0 ? textOfMessage(parts) : undefined;
  const print = (): void => {
    printHeadingOf(outer);
    if (text !== undefined) display(key, depth, text);
  };
  if (mark !== '?' && text !== undefined) print();
  if (block === undefined) return true;
  const isForcing = mark === '!' || outer?.isForcing === true;
  return runInside({ depth: depth + 1, isForcing, printHeading: mark === '?' ? print : undefined }, block);
}

function runInside(inner: Block, block: () => unknown): unknown {
  if (inner.isForcing && !hasForced) {
    hasForced = true;
    keys.forgetQuiet();
  }
  blocks ??= newNesting();
  return blocks.run(inner, block);
}

function printHeadingOf(block: Block | undefined): void {
  const print = block?.printHeading;
  if (!print) return;
  block.printHeading = undefined;
  print();
}

function display(key: string | null, depth: number, text: string): void {
  const start = `# ${keys.isOn('keys') ? `${(key ?? '').padEnd(KEY_WIDTH)} ` : ''}${'  '.repeat(depth)}`;
  for (const line of text.split('\n')) tracer.display(key, start + line);
}
