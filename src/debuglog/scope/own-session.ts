import type { Debugger, Session } from 'node:inspector';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { BUNDLE_FOLDER } from '../../support/bundles';
import { codeOf, UserError } from '../../support/errors';
import { openInspector } from '../../support/inspector-session';
import { lazy } from '../../support/lazy';

export type ScriptInfo = Debugger.ScriptParsedEventDataType;

/** Ends code that is made on the fly, so that a debugger takes it for tsbug's own. */
export const OWN_CODE = `\n//# sourceURL=${pathToFileURL(BUNDLE_FOLDER).href}/debuglog-evaluation.js`;

const DOOR = '__tsbugDebuglogDoor';

// The inspector evaluates in the main context, and this module may have been loaded into another.
const mainGlobal = lazy(() => runInThisContext(`this${OWN_CODE}`) as object);

/** A debugging session of this thread with itself. It needs no port, and is answered before `post` returns. */
export class OwnSession {
  /** By id. Evaluated code that came after the session opened is left out, as there is no end to that. */
  readonly scripts = new Map<string, ScriptInfo>();
  onScript?: (script: ScriptInfo) => void;
  private readonly session = connect();
  private isUnseen = false;

  constructor() {
    let isReplaying = true;
    this.session.on('Debugger.scriptParsed', ({ params }) => {
      if (params.url.endsWith('/debuglog-evaluation.js')) return;
      this.scripts.set(params.scriptId, params);
      if (!isReplaying) this.onScript?.(params);
    });
    this.standAside(true);
    this.post('Debugger.enable');
    isReplaying = false;
  }

  post<Reply = unknown>(method: string, params: object = {}): Reply {
    let outcome: [Error | null, object | undefined] = [new Error(`The inspector did not answer ${method}.`), undefined];
    this.session.post(method, params, (error, reply) => (outcome = [error, reply]));
    if (outcome[0]) throw outcome[0];
    return outcome[1] as Reply;
  }

  /** Pauses this thread for as long as `look` runs. Does nothing where V8 allows no pause, as during another. */
  whilePaused(look: (frames: Debugger.CallFrame[]) => void): void {
    const failures: unknown[] = [];
    const listener = ({ params }: { params: Debugger.PausedEventDataType }): void => {
      try {
        look(params.callFrames);
      } catch (error) {
        // Node would turn it into a warning.
        failures.push(error);
      }
    };
    this.session.once('Debugger.paused', listener);
    this.standAside(false);
    // eslint-disable-next-line no-debugger -- this is the pause
    debugger;
    this.standAside(true);
    this.session.off('Debugger.paused', listener);
    if (failures.length > 0) throw failures[0];
  }

  /** Runs `work` so that no debugger stops in it: not for a step, a breakpoint or a throw. */
  unseen<Result>(work: () => Result): Result {
    if (this.isUnseen) return work();
    let finish = (): Result => {
      throw new UserError('the inspector would not run it');
    };
    const run = (): void => {
      try {
        const result = work();
        finish = () => result;
      } catch (error) {
        finish = () => {
          throw error;
        };
      }
    };
    Object.defineProperty(mainGlobal(), DOOR, { value: run, configurable: true });
    const expression = `((run) => (delete this.${DOOR}, run()))(${DOOR})${OWN_CODE}`;
    this.isUnseen = true;
    try {
      this.post('Runtime.evaluate', { expression, disableBreaks: true, silent: true });
    } finally {
      this.isUnseen = false;
    }
    this.restoreStep();
    return finish();
  }

  close(): void {
    this.session.disconnect();
  }

  /**
   * V8 forgets where a step was to end when a breakpoint is set in that function, or when the step passes through code
   * whose breaks are off. A throw makes it plan the step again.
   */
  private restoreStep(): void {
    this.post('Runtime.evaluate', { expression: `try { throw 0 } catch {}${OWN_CODE}`, silent: true });
  }

  /** V8 pauses for any session that wants to, and steps over only what every session wants stepped over. */
  private standAside(isAside: boolean): void {
    this.post('Debugger.setSkipAllPauses', { skip: isAside });
    this.post('Debugger.setBlackboxPatterns', { patterns: isAside ? ['.'] : [] });
  }
}

function connect(): Session {
  if (!process.features.inspector) throw new UserError('this build of Node has no inspector');
  try {
    return openInspector();
  } catch (error) {
    if (codeOf(error) === 'ERR_ACCESS_DENIED') throw new UserError("Node's permission model forbids the inspector");
    throw error;
  }
}
