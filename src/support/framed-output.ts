import { StringDecoder } from 'node:string_decoder';

export type OutputStream = 'stdout' | 'stderr';

export interface OutputListener {
  output(stream: OutputStream, text: string): void;
  /** One of the agent's lines, as JSON. */
  framed(json: string): void;
}

/** The program's output as text. The agent writes traced and logged lines into stdout, to keep them in order with it. */
export class FramedOutput {
  /** Comes before each of the agent's lines. No output of a program starts with this by chance. */
  readonly frame = `\0${crypto.randomUUID()}`;
  private readonly decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
  private held = '';

  constructor(private readonly listener: OutputListener) {}

  write(stream: OutputStream, bytes: Buffer): void {
    const { frame } = this;
    const decoded = this.decoders[stream].write(bytes);
    if (stream === 'stderr') return this.pass(stream, decoded);
    let text = this.held + decoded;
    for (let start = text.indexOf(frame); start >= 0 && text.includes('\n', start); start = text.indexOf(frame)) {
      const end = text.indexOf('\n', start);
      this.pass(stream, text.slice(0, start));
      this.listener.framed(text.slice(start + frame.length, end));
      text = text.slice(end + 1);
    }
    const last = text.lastIndexOf('\0');
    const isCutShort = last >= 0 && frame.startsWith(text.slice(last, last + frame.length));
    this.held = isCutShort ? text.slice(last) : '';
    this.pass(stream, isCutShort ? text.slice(0, last) : text);
  }

  /** The program has ended. */
  end(): void {
    this.pass('stdout', this.held + this.decoders.stdout.end());
    this.pass('stderr', this.decoders.stderr.end());
    this.held = '';
  }

  private pass(stream: OutputStream, text: string): void {
    if (text !== '') this.listener.output(stream, text);
  }
}
