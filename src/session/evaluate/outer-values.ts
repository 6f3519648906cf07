// V8 keeps for a closure only the outer variables that some closure uses. The others live in the outer call's frame.
import { OUT_OF_SIGHT } from '../../protocol';
import {
  type Access,
  bodyAt,
  contains,
  isFunction,
  isLoop,
  type Node,
  pathTo,
  type Span,
  type Variable,
} from '../../sources';
import { callCode, raw } from '../v8/agent-handle';
import type { Frame, FrameCode } from '../v8/frame';

export type Found = { code: string } | { lost: string };

/** For a variable whose declaration has not run. */
export const UNINITIALISED: Found = { code: '(void 0)' };
const DROPPED =
  'V8 has dropped it, as no inner function uses it. With keepvars on, files that tsbug loads keep such variables';
const MAY_PRECEDE_SUPER = 'V8 cannot show it until the last call of super() is passed';

/** Finds, for one evaluation, the values that V8 would not give in the frame itself. */
export class OuterValues {
  private nextSlot = 0;

  constructor(
    private readonly frame: Frame,
    private readonly stack: () => Promise<Frame[]>,
  ) {}

  /** `failure` is what reading the variable threw. */
  async find(variable: Variable, access: Access, failure: string): Promise<Found> {
    const { frame } = this;
    if (frame.values.kind === 'gone') return { lost: frame.values.reason };
    const at = await frame.load();
    if (!at) return { lost: failure };
    if (failure.endsWith(OUT_OF_SIGHT)) return { lost: OUT_OF_SIGHT };
    if (failure.includes('from debugger') && isPastDeclaration(at, variable))
      return { lost: 'V8 has optimised it away' };
    const isRootMissing = access.isHidden || failure === `ReferenceError: ${access.root} is not defined`;
    if (isRootMissing && frame.values.kind === 'closure') return { lost: DROPPED };
    if (!isRootMissing || (!access.isHidden && isSameOwner(frame.body?.node, access.owner))) return UNINITIALISED;
    const holder = await this.scopeWith(access);
    if (holder !== undefined) {
      const root = callCode('agent.read', raw(`()=>${holder}.${access.root}`));
      return access.isHidden ? { code: `(${root}${access.code.slice(access.root.length)})` } : UNINITIALISED;
    }
    const lender = await this.outerCall(access.owner, variable);
    const theirs = lender && (await lender.names()).find(variable.name);
    if (!lender || theirs?.declaredAt !== variable.declaredAt || !('code' in theirs.access) || theirs.access.isHidden) {
      return { lost: access.isHidden ? 'the compiler gave its name to a nearer variable' : DROPPED };
    }
    return this.borrow(lender, callCode('agent.read', raw(`()=>${theirs.access.code}`)));
  }

  /** `this` for an arrow that does not use it. Undefined if there is nothing to add to what the frame's names say. */
  async findThis(): Promise<Found | undefined> {
    const { frame } = this;
    const at = await frame.load();
    if (frame.values.kind === 'gone') return at && { lost: frame.values.reason };
    if (frame.callFrame && !frame.isEvaluable) return { lost: (await frame.names()).thisLost ?? MAY_PRECEDE_SUPER };
    if (!at || (await frame.names()).thisLost === undefined || frame.body?.node.type !== 'ArrowFunctionExpression')
      return undefined;
    const path = pathTo(at.code.syntax().program, frame.body.node.start);
    const owner = path.findLast(
      (node) => node.type === 'ClassBody' || (isFunction(node) && node.type !== 'ArrowFunctionExpression'),
    );
    const lender = owner && (await this.outerCall(owner));
    return lender && (await lender.names()).thisLost === undefined
      ? this.borrow(lender, (await lender.names()).thisCode)
      : undefined;
  }

  /** The scopes of the frame that belong to the function that declares the variable. */
  scopesOf(owner: Span | undefined): number[] {
    const { at, call } = this.frame;
    return (call.scopeChain ?? []).flatMap(({ type, startLocation }, index) => {
      if (!at || type === 'global') return [];
      if (this.frame.values.kind === 'closure') return [index];
      if (type === 'outer') return owner && isSameOwner(this.frame.body?.node, owner) ? [] : [index];
      const start = startLocation ? at.script.offsetOf(at.code, startLocation) : 0;
      return isSameOwner(bodyAt(at.code, start, start).node, owner) ? [index] : [];
    });
  }

  private async scopeWith(access: Access): Promise<string | undefined> {
    const owned = this.scopesOf(access.owner);
    let isShadowed = false;
    for (let index = 0; index <= (owned.at(-1) ?? -1); index++) {
      const holder = await this.holder(index, access.root);
      if (holder === undefined) continue;
      // For a hidden variable, the first scope with that name has the variable that hides it.
      if (owned.includes(index) && (isShadowed || !access.isHidden)) return holder;
      isShadowed = true;
    }
    return undefined;
  }

  /** Code for a scope of the frame, if that has the name. */
  private async holder(index: number, name: string): Promise<string | undefined> {
    const code = await this.frame.scopeCode(index, this.nextSlot++);
    return (await this.frame.evaluate(`${JSON.stringify(name)} in ${code}`)) === true ? code : undefined;
  }

  private async borrow(lender: Frame, code: string): Promise<Found> {
    const slot = this.nextSlot++;
    await lender.evaluate(callCode('agent.lend', slot, raw(code)));
    return { code: `(${callCode('agent.borrow', slot)})` };
  }

  /** The call of `owner` that made the running closure, if it is on the stack and that can be proved. */
  private async outerCall(owner: Span | undefined, variable?: Variable): Promise<Frame | undefined> {
    const frames = await this.stack();
    const outer = frames.slice(frames.indexOf(this.frame) + 1);
    let inner: Frame | undefined = this.frame;
    for (const frame of outer) {
      if (frame.heading !== undefined) break;
      const at = frame.script === this.frame.script ? await frame.load() : undefined;
      inner = at && inner && isCalledWhereWritten(inner, at) ? frame : undefined;
      if (!at || !isSameOwner(frame.body?.node, owner) || frame.values.kind === 'gone') continue;
      if (inner) return frame;
      // Each pass of a loop has variables of its own, so the right call is not enough.
      if (variable && isDeclaredInLoop(at, variable)) continue;
      if (!owner || (await this.sharesContextWith(frame, owner))) return frame;
    }
    return undefined;
  }

  /** A variable that the closure does keep is set to a mark, for as long as it takes to look for that in `frame`. */
  private async sharesContextWith(frame: Frame, owner: Span): Promise<boolean> {
    const { callFrame, thread } = this.frame;
    const scopeNumber = this.scopesOf(owner).at(-1);
    const objectId = scopeNumber === undefined ? undefined : callFrame?.scopeChain[scopeNumber]?.object.objectId;
    if (!callFrame || scopeNumber === undefined || objectId === undefined) return false;
    const { result } = await thread.connection.send('Runtime.getProperties', { objectId, ownProperties: true });
    // Node 20 shows an uninitialised variable as undefined, and putting that back would initialise it.
    const shared = result.find(({ value }) => value && value.type !== 'undefined');
    if (!shared) return false;
    // The scope object is a copy from the time of the pause, so the value to put back is read afresh.
    const value = await this.frame.peek(shared.name);
    for (let index = 0; index < scopeNumber; index++) if (await this.holder(index, shared.name)) return false;
    if (!value) return false;
    const target = { callFrameId: callFrame.callFrameId, scopeNumber, variableName: shared.name };
    const mark = `tsbug ${Math.random()}`;
    await thread.connection.send('Debugger.setVariableValue', { ...target, newValue: { value: mark } });
    try {
      return (await frame.peek(shared.name))?.object.value === mark;
    } finally {
      await thread.connection.send('Debugger.setVariableValue', { ...target, newValue: value.argument });
    }
  }
}

function isSameOwner(node: Node | undefined, owner: Span | undefined): boolean {
  return owner
    ? node?.start === owner.start && node.end === owner.end && node.type !== 'Program'
    : node?.type === 'Program';
}

/** As in `items.map((item) => ...)`: the caller is in the very call that has the function as an argument. */
function isCalledWhereWritten(inner: Frame, { code, offset }: FrameCode): boolean {
  const literal = inner.body?.node;
  const path = literal ? pathTo(code.syntax().program, literal.start) : [];
  const call = literal && path[path.indexOf(literal) - 1];
  if (!literal || (call?.type !== 'CallExpression' && call?.type !== 'NewExpression')) return false;
  const isInOtherArgument = call.arguments.some((argument) => contains(argument, offset));
  const { callee } = call;
  const isInReceiver = callee.type === 'MemberExpression' && contains(callee.object, offset);
  return contains(call, offset) && !isInOtherArgument && !isInReceiver;
}

function declarationPath(
  { code, offset }: FrameCode,
  { declaredAt }: Variable,
): { path: Node[]; now: number } | undefined {
  const origin = code.originOf(offset);
  return origin && { path: pathTo(origin.file.syntax().program, declaredAt), now: origin.offset };
}

function isDeclaredInLoop(at: FrameCode, variable: Variable): boolean {
  const path = declarationPath(at, variable)?.path ?? [];
  return variable.kind !== 'var' && path.slice(path.findLastIndex(isFunction) + 1).some(isLoop);
}

function isPastDeclaration(at: FrameCode, variable: Variable): boolean {
  const { path = [], now = 0 } = declarationPath(at, variable) ?? {};
  const declaration = path.findLast(({ type }) => type === 'VariableDeclarator' || type === 'ClassDeclaration');
  if (variable.kind === 'parameter' || !declaration) return false;
  const holder = path[path.indexOf(declaration) - 2];
  // A `case` may have been jumped over, and a loop's variable gets its value after the loop's head has run.
  const isCertain = holder?.type !== 'SwitchCase' && !(holder && isLoop(holder) && now < holder.body.start);
  return variable.level === 'local' && isCertain && now >= declaration.end;
}
