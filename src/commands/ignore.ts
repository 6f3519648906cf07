import { parseInteger, parseItem, splitWord } from './shared/arguments';
import { ANYTIME, type Command } from './command';

export const ignore: Command = {
  name: 'ignore',
  aliases: [],
  group: 'Breakpoints',
  usage: 'ID N',
  summary: 'Pass over the next N hits of a breakpoint.',
  details: 'A hit counts only if the condition holds.',
  example: 'ignore 1 99',
  states: ANYTIME,
  run(args, context) {
    const [id, text] = splitWord(args);
    const breakpoint = parseItem(id, context.session.plan.breakpoints);
    const count = (breakpoint.ignoreCount = parseInteger(text, 'The number of hits', 0));
    context.say(`Breakpoint ${breakpoint.id} will ignore its next ${count} ${count === 1 ? 'hit' : 'hits'}.`);
  },
};
