// Works out what the names of a new watch belong to, and starts it.
import { Trait, type WatchStart } from '../../protocol';
import {
  functionOf,
  isFunction,
  type Node,
  ownCodeHas,
  parseInput,
  scopesOf,
  type SourceFile,
  translate,
  type Translation,
  type Variable,
} from '../../sources';
import { Evaluation } from '../evaluate/evaluation';
import { isReferenceError } from '../evaluate/result';
import type { Plan } from '../model/plan';
import { SessionError } from '../model/session-error';
import type { Stop } from '../model/stop';
import type { WatchOrigin, Watchpoint } from '../model/watchpoint';
import { functionNameOf } from '../stops/backtrace';
import { callCode, raw } from '../v8/agent-handle';
import type { Frame } from '../v8/frame';
import { globalFrame } from '../v8/pause';
import { isAt, observationOf, pointOf } from './observation';
import { fileNumber, isOfFile, type ObservedPoint, traitsOf } from './observed-point';
import { marksCode, offerOf } from './watch-code';

type Request = Pick<Watchpoint, 'expression' | 'command' | 'stops'>;

const WRAPPER_NAMES = ['require', 'module', 'exports', '__dirname', '__filename'];

/** A watch that starts at the next line of its file, or at any next line if it names only globals. */
export function watchLater(plan: Plan, request: Request, path?: string, file?: SourceFile): Watchpoint {
  expressionOf(request.expression);
  const isGlobal = file !== undefined && !namesVariableOf(file, request.expression);
  return plan.watchpoints.add({ ...request, path: isGlobal ? undefined : path });
}

/** A watch that starts from the value in a frame of a stop. */
export async function watchNow(plan: Plan, request: Request, stop: Stop, selected?: Frame): Promise<Watchpoint> {
  const { thread, pause } = stop;
  const node = expressionOf(request.expression);
  const frame = selected ?? globalFrame(thread);
  if (selected && !selected.isEvaluable)
    throw new SessionError({ code: selected.callFrame ? 'watch-before-super' : 'watch-in-async-caller' });
  const names = await frame.names();
  const translation = translate(request.expression, names, { promptNames: plan.promptVariables.names() });
  await checkReadable(plan, request, frame, translation);
  const site = await pointOf(frame);
  const origin = await originOf(frame, site, node, translation);
  if (typeof origin?.owner === 'number' && site && plan.skip.isSkippedForGood(site.file.path))
    throw new SessionError({ code: 'watch-in-skipped-code' });
  const isOwnToFile =
    translation.reads.length > 0 || translation.freeNames.some((name) => WRAPPER_NAMES.includes(name));
  const watchpoint = plan.watchpoints.add({ ...request, origin, path: isOwnToFile ? site?.file.path : undefined });
  observationOf(thread, plan).configure();

  const { lineNumber, columnNumber = 0 } = frame.call.trueLocation ?? frame.call.location;
  const above = pause?.frames.slice(0, pause.frames.indexOf(frame)) ?? [];
  const start: WatchStart = {
    file: site ? fileNumber(site.file) : 0,
    place: {
      lineNumber,
      columnNumber,
      above: above.filter((other) => isAt(other, { lineNumber, columnNumber })).length,
    },
    traits: site ? traitsOf(site) : 0,
    isOfCall: typeof origin?.owner === 'number',
    // A compiler makes a generator of an async function.
    yieldsAt: origin?.isGenerator ? Trait.yields | (frame.body?.isAsync ? 0 : Trait.awaits) : 0,
  };
  const root = origin?.root && translate(origin.root, names, { promptNames: new Set() }).result;
  const marks = site && origin?.isGenerator ? marksCode(site, names) : undefined;
  const offer = offerOf(watchpoint.id, `()=>(${translation.result})`, root && `()=>${root}`, marks);
  if ((await frame.evaluate(callCode('observer.begin', raw(offer), start))) === true) return watchpoint;
  plan.watchpoints.remove(watchpoint.id);
  observationOf(thread, plan).configure();
  throw new SessionError({ code: 'watch-cannot-follow' });
}

export function namesVariableOf(file: SourceFile, expression: string): boolean {
  const { top } = scopesOf(file.syntax().program);
  return scopesOf(parseInput(expression).program).occurrences.some(
    ({ id: { name }, binding }) => !binding && (top.lookup(name) !== undefined || WRAPPER_NAMES.includes(name)),
  );
}

export async function namesLocal(frame: Frame, name: string): Promise<boolean> {
  const [variable, file] = [(await frame.names()).find(name), await frame.file()];
  return variable !== undefined && file !== undefined && !isOfFile(file, variable);
}

function expressionOf(text: string): Node {
  const { body } = parseInput(text).program;
  const [statement] = body;
  if (body.length !== 1 || statement?.type !== 'ExpressionStatement')
    throw new SessionError({ code: 'watch-not-expression' });
  const acts = (node: Node): boolean =>
    /^(Assignment|Update|Await)Expression$/.test(node.type) ||
    (node.type === 'UnaryExpression' && node.operator === 'delete');
  if (ownCodeHas(statement, acts)) throw new SessionError({ code: 'watch-has-effect' });
  return statement.expression;
}

async function checkReadable(plan: Plan, request: Request, frame: Frame, translation: Translation): Promise<void> {
  for (const { name, level, access } of translation.reads) {
    if (level === 'local' || !('code' in access)) continue;
    const isDropped = `(()=>{try{${access.root}}catch(e){return e.message.endsWith('is not defined')}})()`;
    if ((await frame.evaluate(isDropped)) === true) throw new SessionError({ code: 'watch-dropped', name });
  }
  const { expression, command } = request;
  const evaluation = new Evaluation(plan, frame, () => Promise.resolve([]));
  const result = await evaluation.one(
    `((a, b) => a === b || (a !== a && b !== b))((${expression}\n), (${expression}\n))`,
    'truth',
  );
  if (result.kind === 'value' && result.value.preview === 'false') throw new SessionError({ code: 'watch-always-new' });
  // A property may be yet to come, and so may the global that tracevar waits for.
  const isTypo = result.kind === 'failed' && isReferenceError(result.problem);
  if (result.kind === 'failed' && (result.problem.code !== 'thrown' || (isTypo && command === 'watch')))
    throw new SessionError(result.problem);
}

async function originOf(
  frame: Frame,
  site: ObservedPoint | undefined,
  node: Node,
  { reads, freeNames, result = '' }: Translation,
): Promise<WatchOrigin | undefined> {
  const isOfThisRun =
    ownCodeHas(node, ({ type }) => type === 'ThisExpression') ||
    freeNames.includes('arguments') ||
    result.includes('__tsbug__.vars.');
  const isLasting = (variable: Variable): boolean => site !== undefined && isOfFile(site.file, variable);
  if (!isOfThisRun && reads.every(isLasting)) return undefined;
  const locals = reads.filter(({ level }) => level === 'local');
  const owner = site && functionOf(site.unit);
  const root = rootOf(node);
  return {
    thread: frame.thread,
    declared: new Map(reads.map(({ name, declaredAt }) => [name, declaredAt])),
    owner: locals.length === 0 ? undefined : (owner?.start ?? 'top level'),
    functionName: await functionNameOf(frame),
    root: locals.length === 1 && locals[0]?.name === root ? root : undefined,
    isGenerator: !!owner && isFunction(owner) && (owner.generator || (owner.async && !frame.body?.isAsync)),
  };
}

/** The name that a property path starts from. */
function rootOf(node: Node): string | undefined {
  if (node.type === 'ChainExpression') return rootOf(node.expression);
  if (node.type !== 'MemberExpression') return undefined;
  return node.object.type === 'Identifier' ? node.object.name : rootOf(node.object);
}
