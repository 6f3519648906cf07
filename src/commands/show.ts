import { ANYTIME, type Command, type Context } from './command';
import { findSetting, SETTING_NAMES, type SettingName, settingNamed, unknownSetting } from './settings';

export const show: Command = {
  name: 'show',
  aliases: [],
  group: 'Session',
  usage: '[NAME]',
  summary: 'Show a setting, or all of them.',
  example: 'show listsize',
  states: ANYTIME,
  takes: 'setting',
  run(args, context) {
    if (args === '')
      return context.say(SETTING_NAMES.map((name) => describe(name, context)).join('\n'), { ...context.settings });
    const name = findSetting(args);
    if (!name) throw unknownSetting(args);
    showSetting(name, context);
  },
};

export function showSetting(name: SettingName, context: Context): void {
  context.say(describe(name, context), { [name]: context.settings[name] });
}

function describe(name: SettingName, context: Context): string {
  const { settings } = context;
  const setting = settingNamed(name);
  const value = name === 'width' && settings.width === 0 ? context.terminalWidth() : settings[name];
  return `${setting.label ?? name} is ${setting.format(value)}.`;
}
