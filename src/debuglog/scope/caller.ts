import { type CompiledScript, LostValueError } from '../../sources';
import { messageOf, UserError } from '../../support/errors';
import { remember } from '../../support/lazy';
import { mayBeDebugged } from '../presence';
import { Expression, type Outcome, OutOfReach } from './expression';
import { type CallPosition, type FrameScope, scopeByPausing } from './frame-scope';
import { runningLabel, writtenLabel } from './label';
import { Lease } from './lease';
import { compiledScriptOf, type ReadSource } from './loaded-script';
import { Taps } from './taps';
import { callAt } from './trace-calls';

export type Traced = { label: string } & (Outcome | { refusal: string });

type AnyFunction = (...args: never[]) => unknown;

export interface CallerTools {
  callSites: (limit: number, above: AnyFunction) => NodeJS.CallSite[];
  readSource: ReadSource;
}

const MAX_EXPRESSIONS = 1000;

/** Looks into the code that calls `trace`. In each method, `callee` is that function. Those never throw. */
export class Caller {
  private readonly lease = new Lease();
  private readonly scripts = new Map<string, CompiledScript>();
  private readonly expressions = new Map<string, Expression>();
  private readonly labels = new Map<string, string | null>();
  private taps?: Taps;

  constructor(private readonly tools: CallerTools) {}

  /** Gets ready to work under a debugger, for calls by these names. */
  tap(names: ReadonlySet<string>): void {
    try {
      (this.taps ??= new Taps(this.lease.keep())).addNames(names);
    } catch (error) {
      console.error('%s', `DebugLog: trace cannot get ready for the debugger: ${messageOf(error)}`);
    }
  }

  evaluate(input: string, callee: AnyFunction): Traced {
    const label = input.trim();
    try {
      const site = this.siteOf(callee);
      const expression = this.expressionAt(site, input);
      const scope = mayBeDebugged() ? this.tappedScope(site) : scopeByPausing(this.lease.borrow(), site);
      if (!scope) throw new OutOfReach("the caller's frame cannot be reached");
      return { label, ...expression.evaluate(scope) };
    } catch (error) {
      const hasRemedy = error instanceof LostValueError || error instanceof OutOfReach;
      return { label, refusal: messageOf(error) + (hasRemedy ? `. Use trace(() => ${label})` : '') };
    }
  }

  /** What `passed` returns, as it was written. */
  labelOf(passed: () => unknown, callee: AnyFunction): string {
    try {
      const site = this.siteOf(callee);
      const find = (): string | null => writtenLabel(this.scriptOf(site), site.offset) ?? null;
      return remember(this.labels, `${site.hash}:${site.offset}`, find) ?? runningLabel(passed);
    } catch {
      // With no inspector or no parser, as under the permission model, the value is still worth having.
      return Function.prototype.toString.call(passed).replace(/^\(\) ?=> ?/, '');
    }
  }

  private siteOf(callee: AnyFunction): CallPosition {
    const [frame] = this.tools.callSites(1, callee);
    const [line, column] = [frame?.getLineNumber(), frame?.getColumnNumber()];
    if (!frame || !line || !column) throw new OutOfReach('trace was not called directly');
    return { hash: frame.getScriptHash(), offset: frame.getPosition(), lineNumber: line - 1, columnNumber: column - 1 };
  }

  private scriptOf({ hash }: CallPosition): CompiledScript {
    return remember(this.scripts, hash, () => {
      const session = this.lease.borrow();
      const script = [...session.scripts.values()].findLast((each) => each.hash === hash);
      if (!script) throw new OutOfReach("the caller's code cannot be found");
      try {
        return compiledScriptOf(session, script, this.tools.readSource);
      } catch (error) {
        // A name in the compiled code may stand for another variable than it did in the source.
        throw error instanceof UserError ? new OutOfReach(`the caller was compiled, and ${error.message}`) : error;
      }
    });
  }

  private expressionAt(site: CallPosition, input: string): Expression {
    if (this.expressions.size > MAX_EXPRESSIONS) this.expressions.clear();
    const key = `${site.hash}:${site.offset}:${input}`;
    return remember(this.expressions, key, () => new Expression(input, this.scriptOf(site), site.offset));
  }

  private tappedScope(site: CallPosition): FrameScope {
    const script = this.scriptOf(site);
    const call = callAt(script.syntax().program, site.offset);
    const scope = call && this.taps?.take(site.hash, call);
    if (scope) return scope;
    if (call) this.taps?.addCall(site.hash, script, call);
    // Even a debugger that resumed at once would not do: Node loses a resume that comes while this thread looks.
    throw new OutOfReach('under a debugger, this call could not be prepared in time');
  }

  /** Under a debugger, keeps it from stopping in `work`. */
  quietly<Result>(work: () => Result): Result {
    return this.taps ? this.lease.borrow().unseen(work) : work();
  }
}
