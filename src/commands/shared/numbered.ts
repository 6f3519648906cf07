// Breakpoints, displays and watchpoints, as commands name them by number.
import {
  type BreakpointInfo,
  type Display,
  type Noun,
  type Session,
  SessionError,
  type WatchInfo,
} from '../../session';
import { UserError } from '../../support/errors';
import { parseInteger } from './arguments';

interface Items {
  breakpoint: BreakpointInfo;
  display: Display;
  watchpoint: WatchInfo;
}

interface Numbered<Item> {
  noun: Noun;
  items: Item[];
  lastId: number;
}

export function numbered<Kind extends Noun>(session: Session, noun: Kind): Numbered<Items[Kind]> {
  const items =
    noun === 'breakpoint' ? session.breakpoints() : noun === 'display' ? session.displays() : session.watches();
  return { noun, items: items as Items[Kind][], lastId: session.lastId(noun) };
}

/** An item by its number, or by the word `last`. */
export function parseItem<Item extends { id: number }>(text: string, { noun, items, lastId }: Numbered<Item>): Item {
  if (text === '') throw new UserError(`Give the number of a ${noun}.`);
  const isLast = text.toLowerCase() === 'last' && items.some(({ id }) => id === lastId);
  const id = isLast ? lastId : parseInteger(text, `The number of a ${noun}`, 1);
  const item = items.find((each) => each.id === id);
  if (!item) throw new SessionError({ code: 'no-such', noun, id });
  return item;
}

/** With no text, all of them. All are looked up before any is acted on. */
export function parseItems<Item extends { id: number }>(text: string, list: Numbered<Item>): Item[] {
  return text === '' ? list.items : [...new Set(text.split(/[\s,]+/).map((word) => parseItem(word, list)))];
}
