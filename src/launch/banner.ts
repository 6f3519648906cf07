const BANNER_LINE = /^(Debugger listening on (ws:\/\/\S+)|For help, see: \S+|Debugger attached\.)\r?\n/;
const LAST_LINE = 'Debugger attached.';

/** Takes the inspector's opening lines out of stderr. They are all written before any of the program runs. */
export class BannerFilter {
  private held = '';
  private isOver = false;

  constructor(private readonly onUrl: (url: string) => void) {}

  /** Returns the bytes that are not the banner's. */
  filter(bytes: Buffer): Buffer {
    if (this.isOver) return bytes;
    this.held += bytes.toString('latin1');
    let others = '';
    while (!this.isOver && this.held.includes('\n')) {
      const [line = this.held.slice(0, this.held.indexOf('\n') + 1), text, url] = BANNER_LINE.exec(this.held) ?? [];
      this.held = this.held.slice(line.length);
      if (text === undefined) others += line;
      if (url) this.onUrl(url);
      this.isOver = text === LAST_LINE;
    }
    return Buffer.from(this.isOver ? others + this.held : others, 'latin1');
  }
}
