import { type Node, ownCodeHas } from '../../sources';
import { callCode, raw, type Remote } from '../v8/agent-handle';
import type { Frame } from '../v8/frame';

/** The value of a return that V8 will not show, if working it out early can neither change nor differ from anything. */
export async function predictReturn(frame: Frame, statement: Node | undefined): Promise<Remote | undefined> {
  const { at, thread } = frame;
  if (statement?.type !== 'ReturnStatement' || !at) return undefined;
  if (ownCodeHas(statement, ({ type }) => /^(Await|Yield|Assignment|Update)Expression$/.test(type))) return undefined;
  const { argument } = statement;
  const code = argument ? `(${at.code.text.slice(argument.start, argument.end)})` : 'void 0';
  const hide = callCode('evaluator.hideChanceAndTime', raw('this'));
  await thread.agent.enter(at.script.contextId);
  if (!(await thread.agent.evaluate(hide, at.script.contextId))) return undefined;
  try {
    return await frame.peek(code);
  } finally {
    await thread.agent.call('evaluator.showChanceAndTime');
  }
}
