// Tells from the source whether an error will get past the user's code, as to a framework that answers a request.
import {
  contains,
  type FunctionNode,
  isDependency,
  isFunction,
  isInTryBlock,
  type Node,
  ownCodeHas,
  pathTo,
} from '../../sources';
import type { SkipRules } from '../model/skip-rules';
import type { Frame, FrameCode } from '../v8/frame';

/** `frames` are those of a throw, and then their awaiters. Undefined if the user's code deals with the error. */
export async function escapeThrough(frames: Frame[], skip: SkipRules): Promise<{ isFinal: boolean } | undefined> {
  let [hasBeenInUserCode, hasLeft, isFinal] = [false, false, true];
  for (const frame of frames) {
    if (!(await frame.isUsers(skip)) || !frame.at) {
      hasLeft ||= hasBeenInUserCode && isDependency(frame.script?.path ?? '');
      continue;
    }
    hasBeenInUserCode = true;
    isFinal &&= !hasLeft;
    const handling = handlingAt(frame.at);
    if (handling) return handling === 'passes-on' ? { isFinal } : undefined;
  }
  return { isFinal };
}

/** Whether a `catch` block in one of the frames ends the error's way for certain. */
export async function isSwallowedIn(frames: Frame[], skip: SkipRules): Promise<boolean> {
  for (const frame of frames) {
    const at = (await frame.isUsers(skip)) ? frame.at : undefined;
    const handling = at && handlingAt(at);
    if (at && handling) return handling === 'keeps' && isInTryBlock(at.code, at.offset);
  }
  return false;
}

/** An error that is thrown again is judged at that throw. */
function handlingAt({ code, offset }: FrameCode): 'keeps' | 'passes-on' | undefined {
  const path = pathTo(code.syntax().program, offset);
  const start = path.findLastIndex(isFunction);
  const handler = path
    .slice(start + 1)
    .map((node) => handlerOf(node, offset))
    .findLast(Boolean);
  if (!handler) return undefined;
  const repliesForOthers = /\b5\d\d\b/.test(code.text.slice(handler.start, handler.end)) && dispatches(path, start);
  return handsOn(handler) || repliesForOthers ? 'passes-on' : 'keeps';
}

/** The `catch` clause, the callback or the call of `Promise.allSettled` that gets what is thrown at `offset`. */
function handlerOf(node: Node, offset: number): Node | undefined {
  if (node.type === 'TryStatement') return contains(node.block, offset) ? (node.handler ?? undefined) : undefined;
  if (node.type === 'AwaitExpression') return handlerOf(node.argument, offset);
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const { object, property, end } = node.callee;
  const method = nameOf(property);
  if (nameOf(object) === 'Promise') return method === 'allSettled' || method === 'any' ? node.callee : undefined;
  const own = method === 'catch' ? node.arguments[0] : method === 'then' ? node.arguments[1] : undefined;
  return offset < end ? (handlerOf(object, offset) ?? own) : undefined;
}

/** As in `.catch(next)` and `catch (error) { next(error) }`. To log it is not to hand it on. */
function handsOn(handler: Node): boolean {
  if (handler.type !== 'CatchClause' && !isFunction(handler))
    return nameOf(handler) === 'next' || nameOf(handler) === 'done';
  const error = nameOf(handler.type === 'CatchClause' ? handler.param : handler.params[0]);
  const takesIt = (node: Node): boolean => {
    if (node.type !== 'CallExpression' || !node.arguments.some((argument) => nameOf(argument) === error)) return false;
    const called = nameOf(node.callee.type === 'MemberExpression' ? node.callee.property : node.callee);
    return !/^(log|error|warn|info|debug|trace|String|stringify)$/.test(called ?? '');
  };
  return error !== undefined && handler.body !== null && ownCodeHas(handler.body, takesIt);
}

/** As a middleware or a router does: the frame calls one of its parameters, or hands its first one on. */
function dispatches(path: Node[], functionIndex: number): boolean {
  const parameters = ((path[functionIndex] as FunctionNode | undefined)?.params ?? []).flatMap(
    (each) => nameOf(each) ?? [],
  );
  const statement = path.findLast(({ type }) => /Statement$|Declaration$/.test(type));
  const isDispatch = (node: Node): boolean =>
    node.type === 'CallExpression' &&
    (parameters.includes(nameOf(node.callee) ?? '') ||
      (parameters.length > 0 && node.arguments.some((argument) => nameOf(argument) === parameters[0])));
  return statement !== undefined && ownCodeHas(statement, isDispatch);
}

function nameOf(node: Node | null | undefined): string | undefined {
  return node?.type === 'Identifier' ? node.name : undefined;
}
