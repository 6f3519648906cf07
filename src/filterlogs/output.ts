import { causeOf, codeOf, UserError } from '../support/errors';
import { writeAll } from '../support/write-all';
import { NEWLINE } from './marker';

const STDOUT = 1;
const BATCH_SIZE = 64 * 1024;

/** The reader has gone, as `head` does when it has seen enough. */
export class ClosedPipe extends Error {}

/** Standard output. It gathers what one chunk of input yields, and blocks while the reader is behind. */
export class Output {
  private readonly batch = Buffer.allocUnsafe(BATCH_SIZE);
  private length = 0;
  private isMidLine = false;
  private owesNewline = false;

  write = (bytes: Buffer): void => {
    if (bytes.length === 0) return;
    if (this.owesNewline) {
      this.owesNewline = false;
      this.write(Buffer.of(NEWLINE));
    }
    this.isMidLine = bytes.at(-1) !== NEWLINE;
    if (this.length + bytes.length > BATCH_SIZE) this.flush();
    if (bytes.length > BATCH_SIZE) send(bytes);
    else this.length += bytes.copy(this.batch, this.length);
  };

  flush(): void {
    const bytes = this.batch.subarray(0, this.length);
    this.length = 0;
    send(bytes);
  }

  /** A last line with no newline gets one only if another file's lines follow. */
  endFile(): void {
    this.owesNewline = this.isMidLine;
    this.flush();
  }
}

function send(bytes: Buffer): void {
  try {
    writeAll(STDOUT, bytes);
  } catch (error) {
    // Windows may call it the end of the file.
    if (['EPIPE', 'ECONNRESET', 'EOF'].includes(codeOf(error) ?? '')) throw new ClosedPipe();
    throw new UserError(`Cannot write the output: ${causeOf(error)}.`);
  }
}
