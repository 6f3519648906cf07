import { UserError } from '../support/errors';
import { ANYTIME, type Command, type Context } from './command';
import { splitWord } from './shared/arguments';

export const catchCommand: Command = {
  name: 'catch',
  aliases: ['cat'],
  group: 'Breakpoints',
  usage: '[CLASS|all] [off]',
  summary: 'Stop where such an error is thrown or rejected, caught or not.',
  details:
    'Subclasses count, and the error is `$error`. What Node and skipped packages throw and handle by themselves is ignored. `catch` alone lists the catchpoints, and `catch off` removes them all.',
  example: 'catch TypeError',
  states: ANYTIME,
  takes: ['all', 'off'],
  run(args, context) {
    const { session } = context;
    const [word, rest] = splitWord(args);
    const name = /^(all|off)$/i.test(word) ? word.toLowerCase() : word;
    if (name === '') return listCatchpoints(context);
    if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name))
      throw new UserError(`"${name}" is not the name of a class.`);
    if (rest !== '' && (rest.toLowerCase() !== 'off' || name === 'off'))
      throw new UserError(`Unexpected "${rest}". Only "off" may follow a class.`);
    const names = session.catchpoints();
    if (name === 'off') {
      session.setCatchpoints([]);
      context.say('All catchpoints removed.');
    } else if (rest === '') {
      session.setCatchpoints([...names, name]);
      context.say(name === 'all' ? 'Catching all exceptions.' : `Catching exception ${name}.`);
    } else if (names.includes(name)) {
      session.setCatchpoints(names.filter((other) => other !== name));
      context.say(`Catch for exception ${name} removed.`);
    } else throw new UserError(`There is no catchpoint for ${name}.`);
  },
};

export function listCatchpoints(context: Context): void {
  const names = context.session.catchpoints();
  context.say(names.map((name) => `Catching ${name}`).join('\n') || 'No catchpoints.', names);
}
