import { type Command, HALTED } from './command';
import { printValue } from './shared/evaluate';

export const pp: Command = {
  name: 'pp',
  aliases: [],
  group: 'Values',
  usage: 'EXPR',
  summary: 'As `p`, in full depth.',
  example: 'pp config',
  states: HALTED,
  takes: 'code',
  run: (args, context) => printValue(args, 'full', context),
};
