// The protocol's package has a reader too, but after one bad header that never finds another message.

const END_OF_HEADER = '\r\n\r\n';
const LENGTH = /content-length:[ \t]*(\d+)[ \t]*(?:\r\n|$)/i;
const LONGEST_HEADER = 1024;
const LONGEST_MESSAGE = 16 * 2 ** 20;

export interface FrameListener {
  message(text: string): void;
  malformed(cause: string): void;
}

/** Cuts a stream into the protocol's messages. After anything else, it goes on at the next header. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private size = 0;
  /** Of the message that is being read. */
  private length?: number;
  /** What is left of a message that was refused has had its answer. */
  private isSkipping = false;

  constructor(private readonly listener: FrameListener) {}

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
    while (this.length === undefined ? this.readHeader() : this.readBody(this.length));
  }

  private readHeader(): boolean {
    const bytes = this.joined();
    const end = bytes.indexOf(END_OF_HEADER);
    if (end < 0) {
      if (bytes.length > 2 * LONGEST_HEADER) {
        this.refuse('This is no message of the Debug Adapter Protocol: it has no header.');
        this.drop(bytes.length - LONGEST_HEADER);
      }
      return false;
    }
    const header = bytes.toString('latin1', 0, end);
    this.drop(end + END_OF_HEADER.length);
    const found = LENGTH.exec(header);
    if (found && !/^\s*([\w-]+:.*\r\n)*$/.test(header.slice(0, found.index)))
      this.refuse('Text that is no message came before a header.');
    if (found) this.isSkipping = false;
    const length = Number(found?.[1]);
    if (!found) this.refuse('A header has no Content-Length with a number.');
    else if (length > LONGEST_MESSAGE) this.refuse(`A message may have at most ${LONGEST_MESSAGE} bytes.`);
    else this.length = length;
    return true;
  }

  private readBody(length: number): boolean {
    if (this.size < length) return false;
    const text = this.joined().toString('utf8', 0, length);
    this.drop(length);
    this.length = undefined;
    this.listener.message(text);
    return true;
  }

  private refuse(cause: string): void {
    if (!this.isSkipping) this.listener.malformed(cause);
    this.isSkipping = true;
  }

  private joined(): Buffer {
    if (this.chunks.length !== 1) this.chunks = [Buffer.concat(this.chunks)];
    return this.chunks[0] as Buffer;
  }

  private drop(count: number): void {
    this.chunks = [this.joined().subarray(count)];
    this.size -= count;
  }
}
