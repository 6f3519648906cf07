import { parseExpression, parseItem, splitWord } from './shared/arguments';
import { ANYTIME, type Command } from './command';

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
    const breakpoint = parseItem(id, context.session.plan.breakpoints);
    breakpoint.condition = expression === '' ? undefined : parseExpression(expression, 'The condition');
    context.say(
      `Breakpoint ${breakpoint.id} ${expression === '' ? 'is now unconditional.' : `now stops if ${expression}`}`,
    );
  },
};
