import type { PastLine } from '../../protocol';
import { type Names, type Node, parseInput, type Translation, type Variable, walk } from '../../sources';
import { lazy } from '../../support/lazy';
import { Evaluation } from '../evaluate/evaluation';
import { failed, type Result } from '../evaluate/result';
import type { Plan } from '../model/plan';
import { callCode } from '../v8/agent-handle';
import { type CallShape, Frame } from '../v8/frame';
import type { Thread } from '../v8/thread';
import { isUninitialised } from '../watch/observed-point';
import type { RecordedSite } from './record-code';

/** The globals that were the same at any time. */
const TIMELESS =
  /^(undefined|NaN|Infinity|Math|JSON|Object|Array|String|Number|Boolean|BigInt|Symbol|Map|Set|RegExp|\w*Error|parse(Int|Float)|is(NaN|Finite))$/;

export interface Past {
  line: PastLine;
  site: RecordedSite;
}

/** A frame of a replay. Its names lead into the record, or nowhere. */
export class RecordedFrame extends Frame {
  private readonly pastNames = lazy(async () =>
    namesInRecord(this.past?.site.names ?? (await super.names()), this.past),
  );

  constructor(
    thread: Thread,
    call: CallShape,
    readonly past?: Past,
  ) {
    super(thread, call, { kind: 'gone', reason: 'it was not recorded' });
  }

  override get hasValues(): boolean {
    return this.past !== undefined;
  }

  override get isEvaluable(): boolean {
    return true;
  }

  override names(): Promise<Names> {
    return this.pastNames();
  }
}

/** Evaluates on the record alone. It refuses what would read or change the present. */
export class ReplayEvaluation extends Evaluation {
  constructor(
    plan: Plan,
    private readonly recorded: Frame,
  ) {
    super(plan, recorded, () => Promise.resolve([]));
  }

  /** The inspector must not look into a recorded value. */
  override peek(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  protected override names(): Promise<Names> {
    return this.recorded.names();
  }

  protected override prepare(input: string, names: Names): Translation | Result {
    const prepared = super.prepare(input, names);
    if (!('reads' in prepared)) return prepared;
    const { writes, declares, freeNames, statements, result } = prepared;
    if (writes.length > 0 || declares.length > 0 || has(input, writesProperty))
      return failed({ code: 'assign-in-replay' });
    if (has(input, ({ type }) => type === 'AwaitExpression' || type === 'ImportExpression'))
      return failed({ code: 'await-in-replay' });
    const kept = /__tsbug__\.vars\.(?!\$_(?![\w$]))([\w$]+)/.exec(`${statements} ${result}`)?.[1];
    if (kept !== undefined) return failed({ code: 'not-recorded', name: kept });
    const global = freeNames.find((name) => !TIMELESS.test(name));
    if (global === undefined) return prepared;
    return { ...prepared, statements: '', result: callCode('observer.pastGlobal', global) };
  }
}

function namesInRecord(names: Names, past: Past | undefined): Names {
  const slots = past?.site.slots ?? [];
  const codeOf = (index: number): string | undefined =>
    past && index >= 0 && !past.line.missing.includes(index)
      ? callCode('observer.past', past.line.number, index)
      : undefined;
  const convert = (variable: Variable): Variable => {
    if (past && 'lost' in variable.access) return variable;
    const index = slots.findIndex((slot) => slot !== 'this' && slot.declaredAt === variable.declaredAt);
    const code = past && isUninitialised(variable, past.site.stop) ? 'void 0' : codeOf(index);
    const lost = variable.level === 'local' || !past ? 'it was not recorded' : 'it was not recorded, as it is no local';
    return { ...variable, access: code === undefined ? { lost } : { code, root: '', isHidden: false } };
  };
  const variables = new Map(names.variables.map((variable) => [variable.name, convert(variable)]));
  const thisCode = codeOf(slots.indexOf('this'));
  return {
    variables: [...variables.values()],
    find: (name) => variables.get(name),
    thisCode: thisCode ?? 'void 0',
    thisLost: thisCode === undefined ? 'it was not recorded' : undefined,
    functionName: names.functionName,
    privateNames: names.privateNames,
    compiled: {
      binds: () => false,
      keepsPrivateName: () => false,
      hasOwnArguments: () => true,
      privateAccess(name) {
        const access = names.compiled?.privateAccess(name) ?? { form: 'native', name };
        if ('lost' in access || access.form !== 'native') return { lost: 'it was not recorded' };
        return { form: 'map', name: callCode('observer.pastField', access.name) };
      },
    },
  };
}

function has(input: string, test: (node: Node) => boolean): boolean {
  let isFound = false;
  walk(parseInput(input).program, (node) => void (isFound ||= test(node)));
  return isFound;
}

function writesProperty(node: Node): boolean {
  if (node.type === 'AssignmentExpression') return node.left.type !== 'Identifier';
  if (node.type === 'UpdateExpression') return node.argument.type !== 'Identifier';
  return node.type === 'UnaryExpression' && node.operator === 'delete';
}
