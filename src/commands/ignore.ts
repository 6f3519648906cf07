import { ANYTIME, type Command } from './command';
import { parseInteger, splitWord } from './shared/arguments';
import { numbered, parseItem } from './shared/numbered';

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
    const breakpoint = parseItem(id, numbered(context.session, 'breakpoint'));
    const count = parseInteger(text, 'The number of hits', 0);
    context.session.changeBreakpoint(breakpoint.id, { ignoreCount: count });
    context.say(`Breakpoint ${breakpoint.id} will ignore its next ${count} ${count === 1 ? 'hit' : 'hits'}.`);
  },
};
