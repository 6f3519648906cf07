// The least that a debugger needs around the names: pauses of this thread, and evaluation in them.
import { Session, type Debugger } from 'node:inspector';
import { inspect } from 'node:util';
import { CompiledScript } from '../../src/sources/maps/compiled-script';
import { scopesOf } from '../../src/sources/scopes/build-scopes';
import { namesAt, type Names, type Variable } from '../../src/sources/names/names';
import { translate } from '../../src/sources/translate/translate';
import { pathOfUrl } from '../../src/sources/text/paths';
import { readSource } from '../../src/sources/text/source-text';
import { loadSourceMap } from '../../src/sources/maps/source-map';
import { UserError } from '../../src/support/errors';

export interface Stop {
  script: CompiledScript;
  offset: number;
  names: Names;
  /** The value on one line, or the error after a `!`. */
  show(input: string): string;
}

const helpers = {
  lost(message: string) {
    throw new ReferenceError(message);
  },
  vars: {} as Record<string, unknown>,
  fetched: {} as Record<string, unknown>,
  show: (value: unknown) => inspect(value, { breakLength: Infinity }),
  read(get: () => unknown) {
    try {
      return get();
    } catch (error) {
      if (/before initialization|from debugger/.test(String(error))) return undefined;
      throw error;
    }
  },
  global(name: string) {
    if (!(name in globalThis)) throw new ReferenceError(`${name} is not defined`);
    return globalThis[name];
  },
  settled: (value: unknown, isFresh: boolean) => ({ value, isFresh }),
};
Object.assign(globalThis, { __tsbug__: { ...helpers, bells: { isOn: false, loaded() {} } } });

export class Frames {
  private readonly session = new Session();
  private readonly parsed = new Map<string, Debugger.ScriptParsedEventDataType>();
  private readonly scripts = new Map<string, CompiledScript>();

  constructor() {
    this.session.connect();
    this.session.on('Debugger.scriptParsed', ({ params }) => this.parsed.set(params.scriptId, params));
    this.post('Debugger.enable');
  }

  /** A same-thread session answers before `post` returns. */
  post(method: string, parameters = {}) {
    let answer;
    this.session.post(method, parameters, (error, result) => (answer = { error, result }));
    if (answer.error) throw answer.error;
    return answer.result;
  }

  /** Runs `action`, which is stepped through from its first `debugger` statement on if `stepsIn` names its script. */
  during(action: () => void, onStop: (stop: Stop) => void, stepsIn?: string) {
    const errors: unknown[] = [];
    const listener = this.onStop(onStop, (error) => errors.push(error), stepsIn);
    try {
      action();
    } finally {
      this.session.off('Debugger.paused', listener);
    }
    if (errors.length > 0) throw errors[0];
  }

  onStop(handle: (stop: Stop) => void, fail: (error: unknown) => void, stepsIn?: string) {
    const listener = ({ params: { callFrames } }: { params: Debugger.PausedEventDataType }) => {
      const isInside = ({ location }: Debugger.CallFrame) => this.parsed.get(location.scriptId)?.url.endsWith(stepsIn!);
      try {
        if (!stepsIn || isInside(callFrames[0])) handle(this.stopOf(callFrames[0]));
        if (stepsIn && callFrames.some(isInside)) this.post('Debugger.stepInto');
      } catch (error) {
        fail(error);
      }
    };
    this.session.on('Debugger.paused', listener);
    return listener;
  }

  scriptNamed(name: string) {
    const scriptId = [...this.parsed.values()].findLast(({ url }) => url.endsWith(name))!.scriptId;
    return { scriptId, script: this.scriptOf(scriptId) };
  }

  close() {
    this.session.disconnect();
  }

  private scriptOf(scriptId: string) {
    if (!this.scripts.has(scriptId)) {
      const { url, sourceMapURL } = this.parsed.get(scriptId)!;
      const path = pathOfUrl(url);
      const text = this.post('Debugger.getScriptSource', { scriptId }).scriptSource;
      const map = sourceMapURL ? loadSourceMap(path, sourceMapURL) : undefined;
      this.scripts.set(scriptId, new CompiledScript({ path, text, map, readSource }));
    }
    return this.scripts.get(scriptId)!;
  }

  private stopOf(frame: Debugger.CallFrame): Stop {
    const script = this.scriptOf(frame.location.scriptId);
    const offsetOf = ({ lineNumber, columnNumber = 0 }: Debugger.Location) =>
      script.lines.offsetOf({ lineNumber, columnNumber });
    const offset = offsetOf(frame.location);
    const hints = {
      functionOffset: offsetOf(frame.functionLocation!),
      isReturning: frame.returnValue !== undefined,
    };
    const names = namesAt(script, offset, hints);

    const substitute = ({ name, access }: Variable) => {
      if ('lost' in access || !access.isHidden) return undefined;
      const { root, owner, code } = access;
      // Scopes of functions inside the owner hold the variables that hide this one.
      const ownerAt = (at: number) => scopesOf(script.syntax().program).top.innermostAt(at + 1).home;
      const inOwner = frame.scopeChain.filter(({ type, startLocation, endLocation }) => {
        if (!startLocation || type === 'global') return false;
        if (!owner) return offsetOf(startLocation) === 0 || !ownerAt(offsetOf(startLocation)).parent;
        return offsetOf(endLocation!) === owner.end || ownerAt(offsetOf(startLocation)).end === owner.end;
      });
      const functionDeclaration = `function () {
        return "${root}" in this && !void (__tsbug__.fetched.${name} = this.${root});
      }`;
      const fetches = ({ object: { objectId } }: Debugger.Scope) =>
        this.post('Runtime.callFunctionOn', { objectId, functionDeclaration }).result.value;
      return inOwner.reverse().some(fetches) ? `__tsbug__.fetched.${name}${code.slice(root.length)}` : undefined;
    };

    const show = (input: string) => {
      try {
        const promptNames = new Set(Object.keys(helpers.vars));
        const { writes } = translate(input, names, { promptNames, substitute });
        // Node's versions disagree on what a variable holds before its declaration has run.
        const guarded = (variable: Variable) => {
          const { access, kind } = variable;
          const code = substitute(variable) ?? ('code' in access ? access.code : undefined);
          const mayBeUnset = ['let', 'const', 'class'].includes(kind) && !writes.includes(variable);
          return mayBeUnset ? `__tsbug__.read(() => ${code})` : code;
        };
        const { statements, result } = translate(input, names, { promptNames, substitute: guarded });
        const expression = `${statements}\n;__tsbug__.show((${result ?? 'void 0'}))`;
        const answer = this.post('Debugger.evaluateOnCallFrame', { callFrameId: frame.callFrameId, expression });
        return answer.exceptionDetails ? `!${answer.result.description.split('\n')[0]}` : answer.result.value;
      } catch (error) {
        if (error instanceof UserError) return `!${error.message}`;
        throw error;
      }
    };
    return { script, offset, names, show };
  }
}
