// Lets the debugger tell where a function was when a rejection came to it, and what its blocks' variables were.
import type * as Oxc from 'oxc-parser';
import {
  AWAIT_MARK,
  type CheckpointSpots,
  contains,
  END_MARK,
  isAwait,
  isFunction,
  isLoop,
  type Node,
  ownCodeHas,
  scopesOf,
  walk,
} from '../sources';
import { remember } from '../support/lazy';
import type { Insertion } from './insertion';
import { AGENT, markCode, namesBefore, placed } from './marks';
import { isCloseFree } from './slots';

const NEEDS_END_BLOCK = parseInt(process.versions.node) <= 22;
// For all the marks of one function.
const MOST_NAMES = 20_000;
const CAUGHT = '__tsbug_caught';

interface Awaiting {
  statement: Node;
  parent: Node;
  /** The offset of its one `await`, or its own if it has several. */
  at: number;
}

/** With `tellsAgent`, the agent knows which statements are under way, for a test that times out. */
export function markAwaits(
  text: string,
  program: Oxc.Program,
  spots: CheckpointSpots,
  tellsAgent: boolean,
): Insertion[] {
  const owners = new Map<Node, Map<Node, Awaiting>>();
  const guarded = new Set<Oxc.TryStatement>();
  const parents = new Map<Node, Node | undefined>();
  walk(program, (node, parent) => {
    parents.set(node, parent);
    if (!isAwait(node)) return;
    const path = [node];
    for (let outer = parent; outer; outer = isFunction(outer) ? undefined : parents.get(outer)) path.push(outer);
    const index = path.findIndex((_node, at) => /^(Program|BlockStatement|SwitchCase)$/.test(path[at + 1]?.type ?? ''));
    const [statement, holder] = [path[index], path[index + 1]];
    if (!statement || !holder) return;
    const statements = remember(owners, path.at(-1) as Node, () => new Map<Node, Awaiting>());
    statements.set(statement, {
      statement,
      parent: holder,
      at: statements.has(statement) ? statement.start : node.start,
    });
    const guard = path.find((outer) => outer.type === 'TryStatement' && contains(outer.block, node.start));
    if (guard?.type === 'TryStatement') guarded.add(guard);
  });
  return [
    ...[...guarded].flatMap((statement) => checkIn(statement, spots)),
    ...[...owners].flatMap(([owner, statements]) => {
      // No pause is safe as a rejection ends a module, before Node 24. Its awaits are few, so the agent hears of each.
      const marks = marksFor([...statements.values()], program, spots, tellsAgent || owner === program);
      const hasClosure = marks.length > 0 || scopesOf(program).top.innermostAt(owner.end - 1).home.hasClosure;
      return [...marks, ...(hasClosure && NEEDS_END_BLOCK ? endBlock(text, owner, spots) : [])];
    }),
  ];
}

/** A function gets all of its marks or none, as a missing one would leave an older one in force. */
function marksFor(
  statements: Awaiting[],
  program: Oxc.Program,
  spots: CheckpointSpots,
  tellsAgent: boolean,
): Insertion[] {
  const namesAt = ({ statement }: Awaiting): string[] => namesBefore(program, statement, tellsAgent);
  if (statements.length * namesAt(statements.at(-1) as Awaiting).length > MOST_NAMES) return [];
  if (!tellsAgent && statements.length === 1 && statements.every((each) => namesAt(each).length === 0)) return [];
  const insertions = statements.flatMap((awaiting): (Insertion | undefined)[] => {
    const { statement, parent, at } = awaiting;
    const spot = spots.inListBefore(statement, parent);
    const mark = `var ${AWAIT_MARK}=${markCode(at, spot, namesAt(awaiting), tellsAgent)};`;
    const end = tellsAgent && isAlwaysCompleted(statement) ? spots.afterStatement(statement) : undefined;
    const hasInnerMarks = statements.some((other) => other !== awaiting && contains(statement, other.statement.start));
    return [
      placed(spot, end ? `${mark}${AGENT}.waits.begin(${AWAIT_MARK});` : mark),
      ...(end ? [placed(end, `${AGENT}.waits.end(${AWAIT_MARK});`, true)] : []),
      ...(hasInnerMarks && repeatsItsHead(statement)
        ? [markAtEndOfPass(awaiting, namesAt(awaiting), program, spots)]
        : []),
    ];
  });
  return insertions.every((insertion) => insertion !== undefined) ? insertions : [];
}

function isAlwaysCompleted(statement: Node): boolean {
  return !ownCodeHas(statement, ({ type }) => /^(Return|Throw|Break|Continue|Block)Statement$/.test(type));
}

function repeatsItsHead(statement: Node): boolean {
  if (statement.type === 'ForOfStatement') return statement.await;
  return isLoop(statement) || statement.type === 'LabeledStatement';
}

function markAtEndOfPass(
  { statement: loop, at }: Awaiting,
  names: string[],
  program: Oxc.Program,
  spots: CheckpointSpots,
): Insertion | undefined {
  const last = isLoop(loop) && loop.body.type === 'BlockStatement' ? loop.body.body.at(-1) : undefined;
  if (!last || ownCodeHas(loop, ({ type }) => type === 'ContinueStatement')) return undefined;
  const scope = scopesOf(program).top.innermostAt(last.start);
  const inSight = names.filter((name) => !contains(loop, scope.lookup(name)?.node.start ?? -1));
  const spot = spots.afterStatement(last);
  return placed(spot, `var ${AWAIT_MARK}=${markCode(at, spot, inSight)};`);
}

/** Shows the agent what is caught. A `finally` block cannot see the error, so it gets a `catch` block before it. */
function checkIn({ block, handler }: Oxc.TryStatement, spots: CheckpointSpots): Insertion[] {
  const tell = (name: string): string => `${AGENT}.awaits.caught(${name});`;
  const name = handler?.param ? (handler.param.type === 'Identifier' ? handler.param.name : undefined) : CAUGHT;
  if (name === undefined) return [];
  const insertions = !handler
    ? [{ offset: block.end, code: `catch(${name}){${tell(name)}throw ${name}}` }]
    : [
        ...(handler.param ? [] : [{ offset: handler.body.start, code: `(${name})` }]),
        { offset: handler.body.start + 1, code: tell(name), isClosing: true },
      ];
  return insertions.every(({ offset }) => spots.isFree(offset)) ? insertions : [];
}

/** See `canPauseAtEnd`. V8 emits no code for the block unless some path leads past the last statement. */
function endBlock(text: string, owner: Node, spots: CheckpointSpots): Insertion[] {
  const body = isFunction(owner) ? owner.body : undefined;
  const last = body?.type === 'BlockStatement' ? body.body.at(-1) : undefined;
  if (!body || !last) return [];
  const mayNotEnd =
    !last.type.endsWith('Declaration') &&
    ownCodeHas(last, ({ type }) => /^(Return|Throw|While|DoWhile|For)Statement$/.test(type));
  const offset = spots.isFree(last.end) ? last.end : isCloseFree(text, body, last) ? body.end - 1 : undefined;
  const bypass = placed(spots.inListBefore(last, body), `if(typeof ${AWAIT_MARK}=='symbol');else{`);
  if (offset === undefined || (mayNotEnd && !bypass)) return [];
  // A semicolon of ours would move the place where V8 stops for a `return`. A brace does not.
  const end = { offset, code: `${mayNotEnd ? '}' : ';'}{let ${END_MARK};while(0)()=>${END_MARK};return}` };
  return [...(mayNotEnd && bypass ? [bypass] : []), end].map((each) => ({ ...each, isLast: true }));
}
