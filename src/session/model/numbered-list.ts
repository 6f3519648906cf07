import type { Noun } from '../../protocol';
import { SessionError } from './session-error';

/** Things that the user refers to by number. A number is never given out twice. */
export class NumberedList<Item extends { id: number }> {
  private readonly items = new Map<number, Item>();
  private lastHiddenId = 0;
  lastId = 0;

  constructor(readonly noun: Noun) {}

  /** A hidden item has a negative id, so that it uses up no number. */
  add(fields: Omit<Item, 'id'>, isHidden = false): Item {
    const item = { id: isHidden ? --this.lastHiddenId : ++this.lastId, ...fields } as Item;
    this.items.set(item.id, item);
    return item;
  }

  all(): Item[] {
    return [...this.items.values()];
  }

  find(id: number): Item | undefined {
    return this.items.get(id);
  }

  get(id: number): Item {
    const item = this.items.get(id);
    if (!item) throw new SessionError({ code: 'no-such', noun: this.noun, id });
    return item;
  }

  remove(id: number): void {
    this.items.delete(id);
  }
}
