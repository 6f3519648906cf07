import { type Command, HALTED } from './command';
import { evaluate } from './shared/evaluate';

export const method: Command = {
  name: 'method',
  aliases: ['m'],
  group: 'Values',
  usage: 'EXPR',
  summary: 'List the methods of an object or a class.',
  example: 'method cart',
  states: HALTED,
  takes: 'code',
  async run(args, context) {
    // byebug spells it `method instance OBJECT` for an object.
    const result = await evaluate(args.replace(/^instance\s+(?=[\w$])/, ''), 'methods', context);
    const names = result.kind === 'items' ? result.items.map(({ name }) => name) : [];
    context.say(names.join('\n') || 'It has no methods.', names);
  },
};
