import type { Problem } from '../../protocol';
import { setV8Flags } from './v8-flags';

const NODE_MAJOR = parseInt(process.versions.node);
const HAS_MAGLEV = Boolean((process.config.variables as { v8_enable_maglev?: unknown }).v8_enable_maglev);

const FLAGS = [
  // Optimised code forgets a variable after its last use, and Node 20 then shows `undefined` for it. The top compiler
  // can be told not to, and the middle one cannot.
  '--no-analyze-environment-liveness',
  ...(HAS_MAGLEV ? ['--no-maglev'] : []),
  // What V8 would have chosen, had it started without the middle one. Else warm code stays slow for much longer.
  ...(NODE_MAJOR > 22 ? ['--invocation-count-for-turbofan=3000'] : []),
  // Bytecode reads a variable from wherever an equal value is, so an assignment at the prompt could go unseen.
  '--no-ignition-reo',
  // An object that optimised code never builds is `undefined` to Node 20's debugger. Later ones say that it is gone.
  ...(NODE_MAJOR === 20 ? ['--no-turbo-escape'] : []),
  // In a function with a breakpoint, Node 22 tries to optimise a running loop at each pass, and then hears no interrupt.
  ...(NODE_MAJOR === 22 ? ['--no-use-osr'] : []),
];

/**
 * Has V8 compile from now on so that a debugger sees true values. It is called late, for two reasons. As the debugger
 * is turned on, V8 compiles older code again to find its positions, and must get the same code. And with other flags
 * than its own, Node compiles each of its modules afresh.
 */
export function keepValuesExact(warn: (problem: Problem) => void): void {
  warnOfFlags(setV8Flags(FLAGS), warn);
}

/** V8 chooses what to inline by the size of its bytecode, which checkpoints make about three times as large. */
export function allowForCheckpoints(): void {
  // A flag that is refused costs only speed.
  setV8Flags([
    '--max-inlined-bytecode-size=1400',
    '--max-inlined-bytecode-size-cumulative=2800',
    '--max-inlined-bytecode-size-small=150',
  ]);
}

/** Code of V8's first compiler can miss its breakpoints. */
export function stopBaselineCompiler(warn: (problem: Problem) => void): void {
  warnOfFlags(setV8Flags(['--no-sparkplug']), warn);
}

function warnOfFlags(refused: string[], warn: (problem: Problem) => void): void {
  if (refused.length > 0) warn({ code: 'v8-flags', flags: refused });
}
