// Puts in the bells that `sources/probe-code/bells.ts` describes.
import type * as Oxc from 'oxc-parser';
import {
  asUnit,
  bellCode,
  type CheckpointSpots,
  isAwait,
  isFunction,
  loadedCode,
  type Node,
  runsByItself,
  type Spot,
  walkWithAncestors,
} from '../sources';
import { hashOf } from '../support/hash';
import { isCompilers, isDirective, moduleWrapperOf } from './compilers-code';
import { type Insertion, insertionAt } from './insertion';
import { atEnd, isCloseFree } from './slots';

const LIST = /^(BlockStatement|SwitchCase)$/;
const SIMPLE = /^(Expression|Return|Throw)Statement$/;

export interface BellOptions {
  path: string;
  /** Whether it is compiled through `node:vm`, and so may be run any number of times. */
  isScript: boolean;
  isMapped: boolean;
}

export function placeBells(
  text: string,
  program: Oxc.Program,
  spots: CheckpointSpots,
  options: BellOptions,
): Insertion[] {
  const wrapper = options.isScript ? moduleWrapperOf(program) : undefined;
  if (options.isScript && !wrapper) return [];
  const file = hashOf(options.path).toString(36);
  const places = new Map<Node, (Spot | undefined)[]>();
  walkWithAncestors(program, (node, ancestors) => {
    if (options.isMapped && isCompilers(node, ancestors)) return false;
    if (runsByItself(node) && node !== wrapper) places.set(node, startOf(node, ancestors, spots));
    if (!isAwait(node) && node.type !== 'YieldExpression') return true;
    const from = ancestors.findLastIndex(isFunction);
    places.get(ancestors[from] as Node)?.push(...resumptionsOf(node, ancestors.slice(from + 1), spots));
    return true;
  });
  const silent = [...places].flatMap(([owner, own]) => (own.includes(undefined) ? owner.start : []));
  const end = endOf(text, program, wrapper, loadedCode(file, silent));
  if (!end) return [];
  const bells = [...places].flatMap(([owner, own]) => {
    const distinct = own.includes(undefined)
      ? []
      : new Map((own as Spot[]).map((spot) => [spot.offset, spot])).values();
    return [...distinct].map((spot) => insertionAt(spot, spot.before + bellCode(file, owner.start) + spot.after));
  });
  return [...bells, end];
}

function endOf(
  text: string,
  program: Oxc.Program,
  wrapper: Oxc.ArrowFunctionExpression | undefined,
  code: string,
): Insertion | undefined {
  // Node prints the line of a top-level `await` that never ends, with whatever is on it.
  if (!wrapper && isAwaitOnLastLine(text)) return undefined;
  if (!wrapper) return atEnd(text, program.body.at(-1)?.end ?? 0, code);
  const { body } = wrapper;
  const last = body.type === 'BlockStatement' ? body.body.at(-1) : undefined;
  return last && (last.type === 'BlockStatement' || isCloseFree(text, body, last))
    ? { offset: body.end - 1, code }
    : undefined;
}

function isAwaitOnLastLine(text: string): boolean {
  return /\bawait\b/.test(text.slice(text.lastIndexOf('\n') + 1));
}

/** An undefined spot is one that is needed and not to be had. */
function startOf(owner: Node, ancestors: Node[], spots: CheckpointSpots): (Spot | undefined)[] {
  const body = isFunction(owner) ? owner.body : undefined;
  if (!body) return [undefined];
  if (body.type === 'BlockStatement') return startOfBranch(body, owner, spots).slice(0, body.body.length);
  const unit = asUnit(body, [...ancestors, owner]);
  return [unit && spots.before(unit, false)];
}

function startOfBranch(branch: Node, parent: Node, spots: CheckpointSpots): (Spot | undefined)[] {
  if (branch.type !== 'BlockStatement') return [spots.inListBefore(branch, parent)];
  const first = branch.body.find((statement) => !isDirective(statement));
  return [first ? spots.inListBefore(first, branch) : spots.inEmptyBlock(branch)];
}

/** Where a function may get to its next line after an `await` or a `yield`. `path` leads from its body to that. */
function resumptionsOf(suspension: Node, path: Node[], spots: CheckpointSpots): (Spot | undefined)[] {
  const index = path.findLastIndex(({ type }) => /Statement$|^VariableDeclaration$/.test(type));
  const statement = path[index];
  // The body of an arrow is one line. A statement that is itself the suspension is a `for await`, or a `using`.
  if (!statement) return [];
  if (!suspension.type.endsWith('Expression')) return [undefined];
  const handlers = path.flatMap((node) =>
    node.type === 'TryStatement'
      ? [node.handler?.body, node.finalizer].flatMap((block) => (block ? startOfBranch(block, node, spots) : []))
      : [],
  );
  if (statement.type === 'ReturnStatement' || statement.type === 'ThrowStatement') return handlers;
  const after = spotAfter(path.slice(0, index + 1), spots);
  if (statement.type === 'IfStatement') {
    const branches = [statement.consequent, statement.alternate].flatMap((branch) =>
      branch ? startOfBranch(branch, statement, spots) : [],
    );
    return [...handlers, ...branches, ...(statement.alternate ? [] : [after])];
  }
  const isOneLine =
    statement.type === 'VariableDeclaration'
      ? path[index + 1] === statement.declarations.at(-1)
      : SIMPLE.test(statement.type);
  return [...handlers, isOneLine ? after : undefined];
}

/** Behind the last statement of the path, or behind the `if` that it is a bare branch of. */
function spotAfter(path: Node[], spots: CheckpointSpots): Spot | undefined {
  const index = path.findLastIndex((_node, at) => path[at - 1]?.type !== 'IfStatement');
  return LIST.test(path[index - 1]?.type ?? '') ? spots.afterStatement(path[index] as Node) : undefined;
}
