import { constants } from 'node:os';
import { UserError } from '../support/errors';
import { type Command, HALTED } from './command';

export const kill: Command = {
  name: 'kill',
  aliases: [],
  group: 'Running',
  usage: '[SIGNAL]',
  summary: 'Send a signal to the program: by default, KILL.',
  details: 'In a child process, only that process gets it.',
  example: 'kill TERM',
  states: HALTED,
  takes: 'signed',
  async run(args, context) {
    const signal = parseSignal(args || 'KILL');
    if (args === '' && !(await context.confirm('Really kill?'))) return;
    const isFatal = await context.session.diesOf(signal);
    if (isFatal) context.releaseTerminal();
    await context.session.signalStopped(signal, isFatal);
    if (isFatal) await context.awaitEvent();
    else context.say(`Sent ${signal}. The program gets it when it goes on.`);
  },
};

function parseSignal(text: string): NodeJS.Signals {
  const wanted = text.replace(/^-/, '').toUpperCase();
  const found = Object.entries(constants.signals).find(([name, number]) =>
    [name, name.slice(3), String(number)].includes(wanted),
  );
  if (!found) throw new UserError(`There is no signal "${text}".`);
  return found[0] as NodeJS.Signals;
}
