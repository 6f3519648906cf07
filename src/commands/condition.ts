import { ANYTIME, type Command } from './command';
import { parseExpression, splitWord } from './shared/arguments';
import { numbered, parseItem } from './shared/numbered';

export const condition: Command = {
  name: 'condition',
  aliases: ['cond'],
  group: 'Breakpoints',
  usage: 'ID [EXPR]',
  summary: "Set a breakpoint's condition, or remove it.",
  example: 'condition 1 i > 5',
  states: ANYTIME,
  run(args, context) {
    const [id, expression] = splitWord(args);
    const breakpoint = parseItem(id, numbered(context.session, 'breakpoint'));
    const condition = expression === '' ? undefined : parseExpression(expression, 'The condition');
    context.session.changeBreakpoint(breakpoint.id, { condition });
    context.say(
      `Breakpoint ${breakpoint.id} ${expression === '' ? 'is now unconditional.' : `now stops if ${expression}`}`,
    );
  },
};
