import type { Protocol } from 'devtools-protocol';
import {
  type Body,
  bodyAt,
  type CompiledScript,
  END_MARK,
  isBeforeSuper,
  type Names,
  namesAt,
  offsetBehindGate,
  pathTo,
  type SourceFile,
  type SourcePosition,
  type Unit,
  unitAt,
} from '../../sources';
import type { SkipRules } from '../model/skip-rules';
import { callCode, raw, Remote, valueOf } from './agent-handle';
import { describeClosure } from './closure';
import type { Script } from './script';
import { readSourceFile } from './files/source-on-disk';
import type { Thread } from './thread';

type Location = Protocol.Debugger.Location;

export interface ScopeShape {
  /** V8's word, or `outer` for the scope of some function further out. */
  type: string;
  startLocation?: Location;
  endLocation?: Location;
}

/** What V8 says of a call, whether or not that still runs. */
export interface CallShape {
  functionName: string;
  location: Location;
  /** Where V8 has it, if that is the gate of `location`. */
  trueLocation?: Location;
  functionLocation?: Location;
  scopeChain?: ScopeShape[];
}

/** Where the frame's values are. */
export type Values =
  | { kind: 'live'; callFrame: Protocol.Debugger.CallFrame }
  /** In the agent, since a throw: the receiver is object number `first` of that link, and the scopes follow. */
  | { kind: 'kept'; link: number; first: number }
  /** In the scopes of a function, for a top level that has run. They are read afresh each time. */
  | { kind: 'closure'; objectId: string }
  /** Behind a closure of the agent's, for a call that awaits `byebug()`. */
  | { kind: 'suspended' }
  | { kind: 'gone'; reason: string };

export interface FrameCode {
  script: Script;
  code: CompiledScript;
  offset: number;
  /** Absent for a frame that is known only from a stack trace. */
  functionOffset?: number;
}

/** Above the slots that an evaluation uses for single values. */
export const FIRST_SCOPE_SLOT = 10_000;

const NO_NAMES: Names = {
  variables: [],
  find: () => undefined,
  thisCode: 'this',
  functionName: undefined,
  privateNames: [],
};

/** One call on a stack, in the terms of the source. */
export class Frame {
  readonly script?: Script;
  /** Set by `load`. */
  at?: FrameCode;
  /** What a backtrace says before this frame: that it is an async caller, or belongs to a cause. */
  heading?: string;
  /** Overrides the position of the code: the start of a statement, or what a stack trace says. */
  shownAt?: SourcePosition;

  constructor(
    readonly thread: Thread,
    readonly call: CallShape,
    readonly values: Values,
    seenAt = Infinity,
  ) {
    this.script = thread.scripts.get(call.location.scriptId)?.asOf(seenAt);
  }

  get callFrame(): Protocol.Debugger.CallFrame | undefined {
    return this.values.kind === 'live' ? this.values.callFrame : undefined;
  }

  get hasValues(): boolean {
    return this.values.kind !== 'gone';
  }

  get isReturning(): boolean {
    return this.callFrame?.returnValue !== undefined;
  }

  /** Before an optional chain that is an arrow's body or in a loop's head, V8 says that the function is at offset 0. */
  get isMisplaced(): boolean {
    return this.at?.offset === 0 && (this.at.functionOffset ?? 0) > 0;
  }

  async load(): Promise<FrameCode | undefined> {
    const { script, call } = this;
    if (this.at || !script) return this.at;
    const code = script.code ?? (await script.load());
    const functionOffset = call.functionLocation && script.offsetOf(code, call.functionLocation);
    const offset = offsetBehindGate(code, script.offsetOf(code, call.location));
    return (this.at = { script, code, offset, functionOffset });
  }

  /** Whether it runs code that the user wrote. A skipped script is not even fetched. */
  async isUsers(skip: SkipRules): Promise<boolean> {
    if (!this.script) return this.shownAt !== undefined && !skip.isSkipped(this.shownAt.path);
    if (skip.isSkipped(this.script.path)) return false;
    const at = await this.load();
    const origin = at?.code.pathAt(this.sourceOffset(at));
    return origin !== undefined && !skip.isSkipped(origin);
  }

  get body(): Body | undefined {
    return this.at && bodyAt(this.at.code, this.at.offset, this.at.functionOffset);
  }

  /** The piece of generated code that is one step, and that the frame is in. */
  get unit(): Unit | undefined {
    return this.at && unitAt(this.at.code.syntax().program, this.at.offset);
  }

  get position(): SourcePosition {
    if (this.shownAt) return this.shownAt;
    const origin = this.at?.code.originOf(this.sourceOffset(this.at));
    if (origin) return origin.file.positionOf(origin.offset);
    const { lineNumber, columnNumber = 0 } = this.call.location;
    return { path: this.script?.path ?? '<anonymous>', line: lineNumber + 1, column: columnNumber + 1 };
  }

  /** The text that `position` is in. */
  async file(): Promise<SourceFile | undefined> {
    const at = await this.load();
    const { path } = this.position;
    if (!at) return readSourceFile(path);
    return (at.code.paths.includes(path) ? at.code : await at.script.loadUnmapped()).file(path);
  }

  async names(): Promise<Names> {
    const at = await this.load();
    const hints = {
      functionOffset: at?.functionOffset,
      isReturning: this.isReturning,
      nodeMajor: this.thread.identity?.nodeMajor,
    };
    return at ? namesAt(at.code, at.offset, hints) : NO_NAMES;
  }

  isSameFunction({ call }: Frame): boolean {
    return isSameLocation(this.call.functionLocation, call.functionLocation);
  }

  /** Whether V8 itself can evaluate in it. Otherwise code runs against copies of its scopes, and cannot assign. */
  get isEvaluable(): boolean {
    const { body, at, callFrame } = this;
    if (this.values.kind === 'suspended') return true;
    if (callFrame === undefined) return false;
    // A constructor that has a receiver has called `super` already, in another branch.
    return callFrame.this.type !== 'undefined' || !(body && at && isBeforeSuper(body, at.offset));
  }

  /** Runs generated code in the frame's scope, or in the global one if that is gone. The result comes as JSON. */
  async evaluate(code: string): Promise<unknown> {
    return valueOf(await this.run(code, { returnByValue: true }));
  }

  /** For a call of `evaluator.evaluate`. During a pause, V8 lets only an evaluation on a call frame be ended. */
  async evaluateCancellably(call: string): Promise<unknown> {
    const { connection, baseCallFrameId: callFrameId } = this.thread;
    await this.load();
    if (callFrameId === undefined || (this.callFrame && this.isEvaluable)) return this.evaluate(call);
    await this.evaluate(callCode('evaluator.prepare', raw(`()=>${call}`)));
    const request = { callFrameId, expression: callCode('evaluator.runPrepared'), returnByValue: true, silent: true };
    return valueOf(await connection.send('Debugger.evaluateOnCallFrame', request));
  }

  /** Evaluates only if V8 can tell that nothing changes by it. */
  async peek(expression: string): Promise<Remote | undefined> {
    if ((await this.names()).abortsOnEvaluation) return undefined;
    const { result, exceptionDetails } = await this.run(expression, {
      throwOnSideEffect: true,
      objectGroup: 'backtrace',
      timeout: 250,
    });
    return exceptionDetails ? undefined : new Remote(result);
  }

  /** Code for the object that holds the variables of a scope. It may take the agent's slot `slot` for that. */
  async scopeCode(index: number, slot: number): Promise<string> {
    const { values, script } = this;
    if (values.kind === 'kept') return keptObject(values, index + 1);
    if (values.kind === 'closure' && script) {
      const scope = (await describeClosure(this.thread, values.objectId)).scopes[index];
      await this.thread.agent.callIn(script.contextId, 'agent.lend', slot, scope);
      return `${callCode('agent.borrow', slot)}.object`;
    }
    const scope = this.callFrame?.scopeChain[index];
    if (!scope || !script) return '{}';
    await this.thread.agent.callIn(script.contextId, 'agent.lend', slot, new Remote(scope.object));
    return callCode('agent.borrow', slot);
  }

  private async run(
    code: string,
    options: Partial<Protocol.Runtime.EvaluateRequest>,
  ): Promise<Protocol.Runtime.EvaluateResponse> {
    const { connection } = this.thread;
    await this.load();
    if (this.callFrame && this.isEvaluable) {
      return connection.send('Debugger.evaluateOnCallFrame', {
        ...options,
        callFrameId: this.callFrame.callFrameId,
        expression: code,
        silent: true,
      });
    }
    const expression = await this.inCopiedScopes(code);
    return connection.send('Runtime.evaluate', {
      ...options,
      expression,
      contextId: this.script?.contextId,
      silent: true,
      disableBreaks: true,
    });
  }

  private async inCopiedScopes(code: string): Promise<string> {
    const { values, call } = this;
    if (values.kind === 'gone') return code;
    if (values.kind === 'suspended') return callCode('waiting.inScope', code);
    const scopes = (call.scopeChain ?? []).filter(({ type }) => type !== 'global');
    const objects = await Promise.all(scopes.map((_scope, index) => this.scopeCode(index, FIRST_SCOPE_SLOT + index)));
    const enter = objects
      .reverse()
      .map((object) => `with(${object})`)
      .join('');
    // Before `super` there is no receiver, and the code may be the statements of a probe.
    if (values.kind === 'live') return `${enter}{${code}}`;
    const inScopes = `(function(){${enter}return function(){'use strict';return ${code}}})()`;
    if (values.kind === 'closure') return `${inScopes}()`;
    return callCode('throws.callIn', values.link, values.first, raw(inScopes));
  }

  /** V8 pauses for a return just behind the statement, where a map already speaks of what follows. */
  private sourceOffset({ code, offset }: FrameCode): number {
    // A compiler's wrapper has no origin at either end.
    if (this.isMisplaced && this.body) return (this.body.node.start + this.body.node.end) >> 1;
    if (!this.isReturning) return offset;
    const inserted = code.insertions.find(({ start, end }) => start <= offset && offset <= end);
    if (inserted && this.body?.node.type === 'Program') return inserted.start - 1;
    const owner = this.body?.node;
    // The transform's own `return` stands for the closing brace.
    if (owner && inserted && code.text.slice(inserted.start, offset).includes(END_MARK)) return owner.end - 1;
    if (owner?.type === 'ArrowFunctionExpression' && owner.expression)
      return (
        code.insertions.find(({ start, end }) => start <= owner.body.start && owner.body.start < end)?.end ??
        owner.body.start
      );
    const path = pathTo(code.syntax().program, offset - 1);
    const statement = path.slice(owner ? path.indexOf(owner) : 0).find(({ type }) => type === 'ReturnStatement');
    return statement?.end === offset ? statement.start : offset;
  }
}

function keptObject({ link, first }: { link: number; first: number }, index: number): string {
  return callCode('throws.object', link, first + index);
}

export function isSameLocation(a: Location | undefined, b: Location | undefined): boolean {
  return a?.scriptId === b?.scriptId && a?.lineNumber === b?.lineNumber && a?.columnNumber === b?.columnNumber;
}

export async function firstUserFrame(frames: Frame[], skip: SkipRules): Promise<Frame | undefined> {
  for (const frame of frames) if (await frame.isUsers(skip)) return frame;
  return undefined;
}

/** Shows a paused call at another place than V8 does. */
export function showAt(call: CallShape, location: Location): void {
  call.trueLocation = call.location;
  call.location = location;
}
