import type { Socket } from 'node:net';

const HEADER = Buffer.from([0x81, 0x80 | 125, 0, 0, 0, 0]);
// A final, masked text frame whose mask is zero. The client drops the reply, as no request of its own has the id 0.
const FILLER = Buffer.concat([HEADER, Buffer.from('{"id":0,"method":"Runtime.getIsolateId"}'.padEnd(125))]);
const TAIL = 16;
// Well below what one TCP segment and one read of Node's hold.
const MOST_UNREAD = 16_000;

/** A request that needs several reads must end far from where one does: those are near multiples of 32 KiB. */
export function paddingFor(size: number): number {
  const block = 16_384;
  return size <= MOST_UNREAD ? 0 : (block * 1.5 - (size % block)) % block;
}

/**
 * Works round two faults of Node's inspector socket.
 *
 * It leaves Nagle's algorithm on: it holds a message back until the one before is acknowledged, which our kernel delays
 * by 40 ms unless it has something to send. A whole request would only bring another reply to acknowledge. So whatever
 * arrives is answered with one more byte of a harmless request, which carries the acknowledgement.
 *
 * And it reads past its buffer when a frame is cut inside its header or within its last bytes. So the filler is never
 * cut there, and requests wait while so much is unread that a read might end inside one.
 */
export class SocketPacer {
  private fillerSent = 0;
  private owesAcknowledgement = false;
  private bytesSent = 0;
  private bytesRead = 0;
  private readonly waiting: { size: number; write: (onReply: () => void) => void }[] = [];

  constructor(private readonly socket: Socket) {
    socket.prependListener('data', () => {
      if (!this.owesAcknowledgement) setImmediate(() => this.acknowledge());
      this.owesAcknowledgement = true;
    });
  }

  /** Calls `write` when it may send one request of about that size. It must call back when the reply has come. */
  send(size: number, write: (onReply: () => void) => void): void {
    this.waiting.push({ size, write });
    this.flush();
  }

  private flush(): void {
    for (let next = this.waiting[0]; next; next = this.waiting[0]) {
      const unread = this.bytesSent - this.bytesRead;
      if (unread > 0 && unread + next.size > MOST_UNREAD) return;
      this.waiting.shift();
      const sent = (this.bytesSent += next.size);
      this.owesAcknowledgement = false;
      this.socket.cork();
      if (this.fillerSent > 0) this.sendFillerTo(FILLER.length);
      next.write(() => {
        this.bytesRead = Math.max(this.bytesRead, sent);
        this.flush();
      });
      this.socket.uncork();
    }
  }

  private acknowledge(): void {
    if (!this.owesAcknowledgement) return;
    this.owesAcknowledgement = false;
    const end = Math.max(HEADER.length, this.fillerSent + 1);
    this.sendFillerTo(end > FILLER.length - TAIL ? FILLER.length : end);
  }

  private sendFillerTo(end: number): void {
    if (this.socket.writable) this.socket.write(FILLER.subarray(this.fillerSent, end));
    this.fillerSent = end % FILLER.length;
  }
}
