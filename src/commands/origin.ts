import { UserError } from '../support/errors';
import { type Command, type Context, HALTED } from './command';

export const origin: Command = {
  name: 'origin',
  aliases: [],
  group: 'Frames and source',
  usage: '[ERROR|back]',
  summary: 'Go to where an error was first thrown, with the locals of that moment.',
  details:
    'Without ERROR it takes `$error`, or in a `catch` block the error of that block. The program stays where it is, and `origin back` returns there. Where the program has a variable named `origin`, the word alone prints that, and `origin $error` is the command.',
  example: 'origin err',
  states: HALTED,
  takes: 'code',
  yieldsToVariable: true,
  isCode: (args) => /^[-+<([`/]/.test(args),
  async run(args, context) {
    if (args.toLowerCase() === 'back') return returnToPresent(context);
    await context.show(await context.session.origin({ frame: context.frame?.id, code: args || undefined }));
  },
};

export async function returnToPresent(context: Context): Promise<void> {
  if (!context.stop?.replay && !context.stop?.origin) throw new UserError('You are in the present already.');
  const stop = context.session.present();
  context.say('Back in the present.');
  await context.show(stop);
}
