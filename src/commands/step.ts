import { UserError } from '../support/errors';
import { type Command, type Context, HALTED } from './command';
import { returnToPresent } from './origin';
import { parseCount, refuseArguments, splitWord } from './shared/arguments';
import { requireMovable, requireRunningFrame } from './shared/frames';

export const step: Command = {
  name: 'step',
  aliases: ['s'],
  group: 'Running',
  usage: '[N]|into [NAME]|back [N]|reset',
  summary: 'Run to the next line, into calls. Or go back through the record.',
  details:
    'It passes through skipped code to your callbacks. `step into NAME` enters that call of the line and passes over the others, and without NAME it offers them. At an `await` it stays in the same call, and at a `yield` it goes to the consumer. After `record on`, `step back` shows earlier lines with their locals, also after a crash. In such a replay `step` goes forward, and `step reset` returns to the present.',
  example: 'step 3',
  states: HALTED,
  takes: ['into', 'back', 'reset'],
  repeat: (line) => (/reset$/i.test(line) ? '' : line.replace(/\s+into\b.*/i, '')),
  async run(args, context) {
    const { replay, origin } = context.stop ?? {};
    const [word, rest] = splitWord(args);
    if (word.toLowerCase() === 'back') return replayBy(-parseCount(rest), context);
    if (word.toLowerCase() === 'reset') {
      refuseArguments(rest, 'step reset');
      if (!replay && !origin) throw new UserError('This is no replay: you are in the present.');
      return returnToPresent(context);
    }
    if (word.toLowerCase() === 'into') return stepInto(rest, context);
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

async function stepInto(name: string, context: Context): Promise<void> {
  requireRunningFrame(context, 'step into');
  if (context.frame?.id !== context.stop?.frame?.id)
    throw new UserError('step into works in the frame that is stopped. Go down to it, or finish it first.');
  const calls = await context.session.callsOfLine();
  if (calls.length === 0) throw new UserError('This line makes no call. Use step or next.');
  const wanted = name.replace(/^new\s+|\(\)$/g, '');
  const labels = calls.map(({ callee }, index) => `${index + 1}. ${callee}`);
  const named = calls.filter((call) => call.name === wanted || call.callee === wanted);
  if (name !== '' && named.length === 0)
    throw new UserError(
      `This line has no call of ${wanted}. It calls ${[...new Set(calls.map((call) => call.name))].join(', ')}.`,
    );
  const index = name === '' && calls.length > 1 ? await context.choose('call', labels) : 0;
  const chosen = name === '' ? calls.slice(index, index + 1) : named;
  return context.move({ kind: 'into', calls: chosen.map(({ key }) => key) });
}
