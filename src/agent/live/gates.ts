import { programBuiltIn } from '../../support/program-realm';

/** What a gate waits for: see `sources/probe-code/gates.ts`. */
export interface Ticket {
  id: number;
  isShut: boolean;
  opened: Promise<void>;
}

/** Keeps calls waiting at their gates. */
export class Gates {
  private readonly openers = new Map<number, () => void>();

  shut(id: number): Ticket {
    // Of the program's realm, so that the await takes it as it is, and a watch can follow the call.
    const opened = new (programBuiltIn('Promise'))<void>((resolve) =>
      this.openers.set(id, () => {
        ticket.isShut = false;
        resolve();
      }),
    );
    const ticket = { id, isShut: true, opened };
    return ticket;
  }

  open(id: number): void {
    this.openers.get(id)?.();
    this.openers.delete(id);
  }

  openAll(): void {
    for (const id of this.openers.keys()) this.open(id);
  }
}
