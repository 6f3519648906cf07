// What V8 does not tell about a local variable, worked out from the code.
import {
  type Binding,
  type CompiledScript,
  contains,
  isCaptured,
  isFunction,
  type Node,
  pathTo,
  scopesOf,
  type Variable,
  walk,
} from '../../sources';

// Later versions throw for a value that optimised code has let go of.
const HIDES_LOST_VALUES = process.versions.node.startsWith('20.');

/** Each version of Node has its own way with such a variable, and one of them is to give `undefined`. */
export function isBeforeDeclaration(variable: Variable, script: CompiledScript, offset: number): boolean {
  const origin = script.originOf(offset);
  if (!origin || variable.level !== 'local' || !['let', 'const', 'class'].includes(variable.kind)) return false;
  const declaration = pathTo(origin.file.syntax().program, variable.declaredAt).findLast(
    ({ type }) => type === 'VariableDeclarator' || type === 'ClassDeclaration',
  );
  return declaration !== undefined && origin.offset < declaration.end;
}

/** Whether V8 may give `undefined` for a variable that has another value, because the code has no more use for it. */
export function mayReadAsUndefined({ access }: Variable, script: CompiledScript, offset: number): boolean {
  if (!HIDES_LOST_VALUES || !('root' in access)) return false;
  const scope = scopesOf(script.syntax().program).top.innermostAt(offset);
  const binding = scope.lookup(access.root);
  if (!binding || binding.scope.home !== scope.home || isCaptured(binding) || binding.kind === 'import') return false;
  const { node } = scope.home;
  // Arguments stay on the stack, and a file's own code is optimised only for the sake of a loop.
  if (isFunction(node) && binding.kind === 'parameter' && node.params.every(({ type }) => type === 'Identifier')) {
    return false;
  }
  if (node.type === 'Program' && !startsBefore(node, offset, /^(For|While|DoWhile)\w*Statement$/)) return false;
  return isEverSet(binding) && !isReadNext(binding, pathTo(node, offset), offset);
}

function isEverSet({ node, references }: Binding): boolean {
  const isBare = node.type === 'VariableDeclarator' && !node.init && !/^For[IO]/.test(node.parent?.parent?.type ?? '');
  return !isBare || references.some(({ role }) => role === 'write');
}

/** Whether a later statement of the same block reads the value, with no jump or assignment on the way. */
function isReadNext({ references }: Binding, path: Node[], offset: number): boolean {
  const block = path.findLast(({ type }) => type === 'BlockStatement' || type === 'Program');
  const statement = block && path[path.indexOf(block) + 1];
  const later = references.filter(({ id }) => id.start > offset).sort((a, b) => a.id.start - b.id.start);
  const next = later[0];
  if (!block || !statement || next?.role !== 'read') return false;
  if (!contains({ start: statement.end, end: block.end }, next.id.start)) return false;
  let isJumpedOver = false;
  walk(block, (node) => {
    const isOnTheWay = node.end > offset && node.end <= next.id.start;
    isJumpedOver ||= isOnTheWay && /^(Return|Throw|Break|Continue)Statement$/.test(node.type);
    return !isFunction(node);
  });
  return !isJumpedOver;
}

function startsBefore(root: Node, offset: number, types: RegExp): boolean {
  let isFound = false;
  walk(root, (node) => {
    isFound ||= node.start < offset && types.test(node.type);
    return !isFound && !isFunction(node);
  });
  return isFound;
}
