import { parseItems, parseWord, splitWord } from './arguments';
import { listedBreakpoints } from './breakpoints';
import type { Context } from '../command';

export const TOGGLED = ['breakpoints', 'display'] as const;

/** `[breakpoints|display] [ID...]`. */
export function toggle(args: string, context: Context, isEnabled: boolean): void {
  const { breakpoints, displays } = context.session.plan;
  const verb = isEnabled ? 'enable' : 'disable';
  const [word, rest] = splitWord(args);
  const hasKind = /^(?!last$)[a-z]/i.test(word);
  const ids = hasKind ? rest : args;
  const isDisplay = hasKind && parseWord(word.replace(/^displays$/i, 'display'), TOGGLED, verb) === 'display';
  const chosenDisplays = (): { id: number; isEnabled: boolean }[] =>
    ids === '' ? displays.all() : parseItems(ids, displays);
  const items = isDisplay ? chosenDisplays() : ids === '' ? listedBreakpoints(context) : parseItems(ids, breakpoints);
  if (items.length === 0) context.say(`There are no ${isDisplay ? 'displays' : 'breakpoints'}.`);
  for (const item of items) {
    item.isEnabled = isEnabled;
    context.say(`${isDisplay ? 'Display' : 'Breakpoint'} ${item.id} ${verb}d`);
  }
}
