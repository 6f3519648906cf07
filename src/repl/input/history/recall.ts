// The two ways back to an earlier input. Both take the entries oldest first.

/** Up and Down: steps through the entries that start with what was typed. */
export class HistoryWalk {
  private readonly stops: string[];
  private index: number;

  constructor(entries: string[], typed: string) {
    const matches = [...entries.filter((entry) => entry.startsWith(typed)), typed];
    this.stops = matches.filter((entry, index) => entry !== matches[index + 1]);
    this.index = this.stops.length - 1;
  }

  step(step: -1 | 1): string {
    this.index = Math.max(0, Math.min(this.stops.length - 1, this.index + step));
    return this.stops[this.index] ?? '';
  }
}

/** Ctrl-R: finds the entries that contain the query, newest first, in any letter case. */
export class HistorySearch {
  private readonly entries: string[];
  private index = -1;
  private query = '';
  private hasFailed = false;

  constructor(entries: string[]) {
    this.entries = [...new Set(entries.toReversed())];
  }

  get prompt(): string {
    return `(${this.hasFailed ? 'failed ' : ''}reverse-i-search)\`${this.query}': `;
  }

  /** The last entry that was found. */
  get match(): string | undefined {
    return this.entries[this.index];
  }

  type(text: string): void {
    this.query += text;
    this.find((index) => index >= this.index);
  }

  erase(): void {
    this.query = Array.from(this.query).slice(0, -1).join('');
    this.find(() => true);
  }

  older(): void {
    this.find((index) => index > this.index);
  }

  private find(isInRange: (index: number) => boolean): void {
    const query = this.query.toLowerCase();
    const found = this.entries.findIndex((entry, index) => isInRange(index) && entry.toLowerCase().includes(query));
    this.hasFailed = found < 0;
    if (found >= 0) this.index = found;
  }
}
