import type { OwnSession } from './own-session';
import { noteUnattendedPause } from './stale-pause';

/** Runs code among the variables of a frame, as they were when it was caught. The code knows `helpers` as `__tsbug__`. */
export type FrameScope = (helpers: object, code: string) => unknown;

/** A call in a script, as a stack trace has it. */
export interface CallPosition {
  /** Of the script's text. */
  hash: string;
  offset: number;
  lineNumber: number;
  columnNumber: number;
}

const LETTERBOX = 'tsbug:debuglog';

/** Code for V8 to evaluate in a frame. It delivers the frame's scope under `key`, and is false. */
export function deliveryCode(key: string): string {
  const scope = '(__tsbug__, __tsbugCode) => eval(__tsbugCode)';
  return `(globalThis.process[${JSON.stringify(LETTERBOX)}]?.(${JSON.stringify(key)}, ${scope}), false)`;
}

/** Lets `receive` have what is delivered, until the function that this returns is called. */
export function openLetterbox(receive: (key: string, scope: FrameScope) => void): () => void {
  const previous = Object.getOwnPropertyDescriptor(process, LETTERBOX);
  Object.defineProperty(process, LETTERBOX, { value: receive, configurable: true });
  return () => {
    if (previous) Object.defineProperty(process, LETTERBOX, previous);
    else Reflect.deleteProperty(process, LETTERBOX);
  };
}

/** The scope of the innermost frame that is at `site`. Any other debugger sees the pause. */
export function scopeByPausing(session: OwnSession, site: CallPosition): FrameScope | undefined {
  let delivered: FrameScope | undefined;
  const close = openLetterbox((_key, scope) => (delivered = scope));
  try {
    session.whilePaused((frames) => {
      const frame = frames.find(
        ({ location: { scriptId, lineNumber, columnNumber } }) =>
          lineNumber === site.lineNumber &&
          columnNumber === site.columnNumber &&
          session.scripts.get(scriptId)?.hash === site.hash,
      );
      if (!frame) return;
      const { callFrameId } = frame;
      session.post('Debugger.evaluateOnCallFrame', { callFrameId, expression: deliveryCode(''), silent: true });
    });
  } finally {
    close();
    noteUnattendedPause();
  }
  return delivered;
}
