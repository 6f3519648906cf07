import { RECORD_LIMITS } from '../session';
import { ANYTIME, type Command } from './command';
import { parseWord } from './shared/arguments';

const { lines, depth, items, megabytes } = RECORD_LIMITS;
const WORDS = ['on', 'off'] as const;

export const record: Command = {
  name: 'record',
  aliases: [],
  group: 'Running',
  usage: '[on|off]',
  summary: 'Keep the locals of each line that runs, for `step back`.',
  details: `It keeps the last ${lines} lines, or fewer if their copies pass ${megabytes} MB. Objects are copied ${depth} levels deep, with ${items} items each. \`record off\` drops the record. Alone, it tells how much there is.`,
  example: 'record on',
  states: ANYTIME,
  takes: WORDS,
  async run(args, context) {
    const { session, stop } = context;
    const { isRecording } = session.status();
    const isOn = args === '' ? isRecording : parseWord(args, WORDS, 'record') === 'on';
    if (isOn !== isRecording) {
      if (stop?.replay) await context.show(await session.travel(stop.replay.back));
      await session.setRecording(isOn);
    }
    const count = await session.recordedLines();
    const extent = count > 0 ? `, and has ${count} of at most ${lines} lines` : '';
    context.say(`record is ${isOn ? 'on' : 'off'}${extent}.`, { recording: isOn, lines: count });
  },
};
