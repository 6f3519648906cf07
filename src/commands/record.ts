import { RECORD_LIMITS, recordCurrentLine, recordedLines } from '../session/record/replay';
import { ANYTIME, type Command } from './command';
import { parseWord } from './shared/arguments';
import { refreshObservers } from './shared/watchpoints';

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
    const { session } = context;
    const { plan } = session;
    const isOn = args === '' ? plan.isRecording : parseWord(args, WORDS, 'record') === 'on';
    if (isOn !== plan.isRecording) {
      if (session.stop?.replay) await context.show(session.stop.replay.live);
      plan.isRecording = isOn;
      await refreshObservers(context);
      if (isOn && session.stop) await recordCurrentLine(session.stop, plan);
    }
    const count = isOn && session.stop ? await recordedLines(session.stop) : 0;
    const extent = count > 0 ? `, and has ${count} of at most ${lines} lines` : '';
    context.say(`record is ${isOn ? 'on' : 'off'}${extent}.`, { recording: isOn, lines: count });
  },
};
