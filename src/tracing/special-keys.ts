import { loadInRealm } from '../realm';
import { messageOf } from '../support/errors';
import { loadPart } from '../support/library/installed';
import { builtin, environment, node } from '../support/library/platform';
import type { Keys } from './keys';

export interface DebuggerOptions {
  /** Stop wherever the user's code throws. */
  catchAll: boolean;
  /** Stop on Ctrl-C. */
  interruptible: boolean;
}

/** Does what the special keys ask for. */
export class SpecialKeys {
  private armed?: DebuggerOptions & { postMortem: boolean };
  private stopProfiling?: () => void;
  private isListening = false;

  constructor(private readonly keys: Keys) {}

  /** Call after each change of the keys. */
  follow(): void {
    const { keys } = this;
    if (!this.isListening && (keys.isOn('help') || keys.isOn('flame'))) {
      this.isListening = true;
      node?.on('exit', () => this.exit());
    }
    attempt('start the debugger', () => this.armDebugger());
    if (!keys.isOn('flame')) return this.endProfile();
    attempt('start the profiler', () => {
      this.stopProfiling ??= loadPart<{ startFlameGraph(): () => void }>('tracing-flame').startFlameGraph();
    });
  }

  private armDebugger(): void {
    const { keys, armed } = this;
    const catchAll = keys.isOn('firstaid') || armed?.catchAll === true;
    const interruptible = keys.isOn('trap') || armed?.interruptible === true;
    const postMortem = keys.isOn('debug') || armed?.postMortem === true;
    if (!(catchAll || interruptible || postMortem)) return;
    // A worker inherits TRACE, but the debugger belongs to the process.
    if (!builtin('node:worker_threads').isMainThread) return;
    if (armed?.catchAll === catchAll && armed.interruptible === interruptible && armed.postMortem === postMortem)
      return;
    this.armed = { catchAll, interruptible, postMortem };
    if (prefersInspector()) {
      loadPart<{ armInspector(options: SpecialKeys['armed']): void }>('tracing-inspector').armInspector(this.armed);
    } else if (armed?.catchAll !== catchAll || armed.interruptible !== interruptible) {
      loadInRealm<{ armDebugger(options: DebuggerOptions): void }>('embed').armDebugger({ catchAll, interruptible });
    }
  }

  private endProfile(): void {
    const stop = this.stopProfiling;
    this.stopProfiling = undefined;
    if (stop) attempt('write the flame graph', stop);
  }

  private exit(): void {
    if (this.keys.isOn('help')) console.error('%s', `Tracing keys available: ${this.keys.available().join(', ')}`);
    this.endProfile();
  }
}

function prefersInspector(): boolean {
  const written = environment().DEBUG_PREFERENCE ?? '';
  const preference = written.trim().toLowerCase();
  if (!['', 'tsbug', 'inspector'].includes(preference)) {
    console.error('%s', `Tracing: DEBUG_PREFERENCE must be tsbug or inspector, not '${written}'. Using tsbug.`);
  }
  return preference === 'inspector';
}

/** The program goes on without what a key could not do. */
function attempt(purpose: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    console.error('%s', `Tracing: cannot ${purpose}: ${messageOf(error)}`);
  }
}
