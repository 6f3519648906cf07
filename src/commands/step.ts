import { UserError } from '../support/errors';
import { type Command, type Context, HALTED } from './command';
import { returnToPresent } from './origin';
import { parseCount, refuseArguments, splitWord } from './shared/arguments';
import { requireMovable } from './shared/frames';

export const step: Command = {
  name: 'step',
  aliases: ['s'],
  group: 'Running',
  usage: '[N]|back [N]|reset',
  summary: 'Run to the next line, into calls. Or go back through the record.',
  details:
    'It passes through skipped code to your callbacks. At an `await` it stays in the same call, and at a `yield` it goes to the consumer. After `record on`, `step back` shows earlier lines with their locals, also after a crash. In such a replay `step` goes forward, and `step reset` returns to the present.',
  example: 'step 3',
  states: HALTED,
  takes: ['back', 'reset'],
  repeat: (line) => (/reset$/i.test(line) ? '' : line),
  async run(args, context) {
    const { replay, origin } = context.stop ?? {};
    const [word, rest] = splitWord(args);
    if (word.toLowerCase() === 'back') return replayBy(-parseCount(rest), context);
    if (word.toLowerCase() === 'reset') {
      refuseArguments(rest, 'step reset');
      if (!replay && !origin) throw new UserError('This is no replay: you are in the present.');
      return returnToPresent(context);
    }
    if (replay) return replayBy(parseCount(args), context);
    requireMovable(context, 'step');
    return context.move({ kind: 'step', count: parseCount(args) });
  },
};

async function replayBy(count: number, context: Context): Promise<void> {
  const stop = await context.session.travel(count);
  if (!stop.replay) context.say('Back in the present.');
  await context.show(stop);
}
