// A pause would show in every debugger, and end its step. So under one, each call of `trace` gets a tap: a breakpoint
// whose condition hands over the frame's scope and is false.
import type { Debugger } from 'node:inspector';
import type * as Oxc from 'oxc-parser';
import { CompiledScript, loadParser, namesAt } from '../../sources';
import { deliveryCode, type FrameScope, openLetterbox } from './frame-scope';
import { isUsers, locationIn, textOf } from './loaded-script';
import type { OwnSession, ScriptInfo } from './own-session';
import { canBeTapped, findTraceCalls } from './trace-calls';

export class Taps {
  private readonly names = new Set<string>();
  private readonly placed = new Set<string>();
  private readonly delivered = new Map<string, FrameScope>();

  constructor(private readonly session: OwnSession) {
    session.unseen(loadPackages);
    openLetterbox((key, scope) => this.delivered.set(key, scope));
    session.onScript = (script) => this.search([script]);
  }

  /** Taps the calls of these names, in all scripts that there are and will be. */
  addNames(names: ReadonlySet<string>): void {
    if ([...names].every((name) => this.names.has(name))) return;
    for (const name of names) this.names.add(name);
    this.session.unseen(() => this.search([...this.session.scripts.values()]));
  }

  /** Taps a call that its name did not give away. */
  addCall(hash: string, code: CompiledScript, call: Oxc.CallExpression): void {
    const copies = [...this.session.scripts.values()].filter((script) => script.hash === hash);
    if (canBeTapped(call)) this.session.unseen(() => copies.forEach((script) => this.place(script, code, call)));
  }

  /** The scope in which the call is being made, if it has a tap. */
  take(hash: string, call: Oxc.CallExpression): FrameScope | undefined {
    const scope = this.delivered.get(keyOf(hash, call));
    this.delivered.delete(keyOf(hash, call));
    return scope;
  }

  private search(scripts: ScriptInfo[]): void {
    const known = this.names.size;
    for (const script of scripts.filter(isUsers)) {
      const text = textOf(this.session, script);
      const namesLog = /debuglog/i.test(text);
      // A tap costs time at each call, so the other `trace` of this package, and those of loggers, are left alone.
      if (!namesLog && text.includes('tsbug/tracing')) continue;
      if (![...this.names].some((name) => text.includes(name))) continue;
      const code = new CompiledScript({ path: script.url, text, readSource: () => undefined });
      const { calls, exported } = findTraceCalls(code.syntax().program, this.names, namesLog);
      for (const call of calls) this.place(script, code, call);
      if (namesLog) for (const name of exported) this.names.add(name);
    }
    if (this.names.size > known) this.search([...this.session.scripts.values()]);
  }

  private place(script: ScriptInfo, code: CompiledScript, call: Oxc.CallExpression): void {
    const id = keyOf(script.scriptId, call);
    if (this.placed.has(id) || namesAt(code, call.callee.end, { isReturning: false }).abortsOnEvaluation) return;
    const [start, end] = [call.start, call.arguments[0]?.start ?? call.end].map((offset) =>
      locationIn(script, code.lines.positionOf(offset)),
    );
    const { locations } = this.session.post<Debugger.GetPossibleBreakpointsReturnType>(
      'Debugger.getPossibleBreakpoints',
      { start, end },
    );
    const location = locations.findLast(({ type }) => type !== 'return');
    if (!location) return;
    this.session.post('Debugger.setBreakpoint', { location, condition: deliveryCode(keyOf(script.hash, call)) });
    this.placed.add(id);
  }
}

/**
 * Not later: no module can be loaded while V8 reports that it has compiled another. And tsx loads one with the help of
 * WebAssembly, where a step stops even while breaks are off.
 */
function loadPackages(): void {
  loadParser();
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only to have them in the cache
  for (const name of ['sucrase', 'yaml']) require(name);
}

function keyOf(script: string, call: Oxc.CallExpression): string {
  return `${script}:${call.start}:${call.end}`;
}
