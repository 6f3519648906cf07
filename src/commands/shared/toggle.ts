import type { Context } from '../command';
import { parseWord, splitWord } from './arguments';
import { numbered, parseItems } from './numbered';

export const TOGGLED = ['breakpoints', 'display'] as const;

/** `[breakpoints|display] [ID...]`. */
export function toggle(args: string, context: Context, isEnabled: boolean): void {
  const { session } = context;
  const verb = isEnabled ? 'enable' : 'disable';
  const [word, rest] = splitWord(args);
  const hasKind = /^(?!last$)[a-z]/i.test(word);
  const ids = hasKind ? rest : args;
  const isDisplay = hasKind && parseWord(word.replace(/^displays$/i, 'display'), TOGGLED, verb) === 'display';
  const items = parseItems(ids, numbered(session, isDisplay ? 'display' : 'breakpoint'));
  if (items.length === 0) context.say(`There are no ${isDisplay ? 'displays' : 'breakpoints'}.`);
  for (const { id } of items) {
    if (isDisplay) session.enableDisplay(id, isEnabled);
    else session.changeBreakpoint(id, { isEnabled });
    context.say(`${isDisplay ? 'Display' : 'Breakpoint'} ${id} ${verb}d`);
  }
}
