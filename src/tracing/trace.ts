import type { AsyncLocalStorage } from 'node:async_hooks';
import { splitKey } from './keys';
import { textOfMessage } from './message';
import { keys, tracer, type Tracer } from './tracer';

/** A block whose key is on, while its code runs. */
interface Block {
  depth: number;
  /** Every trace inside is on. */
  isForcing: boolean;
  /** Prints the block's own message, if that still waits for a trace inside. */
  printHeading?: () => void;
}

const KEY_WIDTH = 15;

// Made for the first block that is on, as it slows every promise of the program.
let blocks: AsyncLocalStorage<Block> | undefined;
// Once a `!` block has run, whether a key is off depends on where it is used.
let hasForced = false;

/** The Tracer. */
export function trace(): Tracer;
/** Prints the message if the key is on, and returns whether it is. */
export function trace(key: string | null, message?: unknown): boolean;
/** Also runs the block, whether the key is on or not, and returns its value. Traces inside it are indented. */
export function trace<Result>(key: string | null, message: unknown, block: () => Result): Result;
export function trace(key?: string | null, message?: unknown, block?: () => unknown): unknown {
  // Small enough to be inlined into its caller.
  if (typeof key === 'string' && keys.quiet[key] === true) return block === undefined ? false : block();
  return arguments.length === 0 ? tracer : traceFully(key, arguments.length > 1, message, block);
}

function traceFully(written: unknown, hasMessage: boolean, message: unknown, block?: () => unknown): unknown {
  if (typeof written !== 'string' && written !== null) {
    throw new TypeError(`A tracing key is a string or null, not ${typeof written}.`);
  }
  if (block !== undefined && typeof block !== 'function') {
    throw new TypeError('The third argument of trace is a function. Put the parts of a message in a list.');
  }
  const { key, mark } = written === null ? { key: null, mark: undefined } : splitKey(written);
  const outer = blocks?.getStore();
  if (key !== null) keys.noteAsked(key);
  if (key !== null && !keys.isOn(key) && !outer?.isForcing) {
    if (!hasForced && written !== null) keys.noteQuiet(written);
    return block === undefined ? false : block();
  }
  const depth = outer?.depth ?? 0;
  const text = hasMessage ? textOfMessage(message) : undefined;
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
  blocks ??= new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<Block>();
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
