import { UserError } from '../support/errors';
import { ANYTIME, type Command } from './command';
import { findSetting, settingNamed, unknownSetting } from './settings';
import { splitWord } from './shared/arguments';
import { adoptHistory, hasContent, requireOwnSaveFile } from './shared/own-files';
import { showSetting } from './show';

export const set: Command = {
  name: 'set',
  aliases: [],
  group: 'Session',
  usage: 'NAME [VALUE]',
  summary: 'Change a setting. `set noNAME` turns it off.',
  details: 'A switch takes on, off, true, false, 1 or 0. `help set` lists the settings.',
  example: 'set listsize 20',
  states: ANYTIME,
  takes: 'setting',
  run(args, context) {
    const [word, text] = splitWord(args);
    if (word === '') throw new UserError('set needs the name of a setting. "show" lists them.');
    const negated = /^no/i.test(word) ? findSetting(word.slice(2)) : undefined;
    const name = negated ?? findSetting(word);
    if (!name) throw unknownSetting(word);
    const setting = settingNamed(name);
    if (negated && text !== '') throw new UserError(`${word} takes no value.`);
    const value = text === '' ? setting.bare?.[negated ? 'off' : 'on'] : setting.parse(text, name);
    if (value === undefined) throw new UserError(`${name} needs a value.`);
    if (name === 'savefile' && !context.isByUser) requireOwnSaveFile(value as string);
    if (name === 'histfile' && context.isByUser && hasContent(value as string)) adoptHistory(value as string);
    Object.assign(context.settings, { [name]: value });
    showSetting(name, context);
  },
};
