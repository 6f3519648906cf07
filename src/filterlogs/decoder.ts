import { UserError } from '../support/errors';

interface Signature {
  bytes: Buffer;
  encoding?: string;
  refusal?: string;
}

const UTF_32 = 'is in UTF-32. Convert it with iconv -f UTF-32 -t UTF-8';

// The longer of two that begin alike comes first.
const SIGNATURES: Signature[] = [
  { bytes: Buffer.of(0xff, 0xfe, 0, 0), refusal: UTF_32 },
  { bytes: Buffer.of(0, 0, 0xfe, 0xff), refusal: UTF_32 },
  { bytes: Buffer.of(0x1f, 0x8b, 0x08), refusal: 'is compressed. Pipe it through zcat' },
  { bytes: Buffer.of(0xef, 0xbb, 0xbf) },
  { bytes: Buffer.of(0xff, 0xfe), encoding: 'utf-16le' },
  { bytes: Buffer.of(0xfe, 0xff), encoding: 'utf-16be' },
];

/** Drops a byte-order mark, and turns the UTF-16 that one announces into UTF-8. Other bytes pass as they are. */
export class Decoder {
  /** The first bytes, for as long as they could be the start of a signature. */
  private opening: Buffer | undefined = Buffer.alloc(0);
  private utf16: InstanceType<typeof TextDecoder> | undefined;

  constructor(
    private readonly name: string,
    private readonly write: (bytes: Buffer) => void,
  ) {}

  push(chunk: Buffer): void {
    if (!this.opening) return this.write(this.utf16 ? Buffer.from(this.utf16.decode(chunk, { stream: true })) : chunk);
    const opening = (this.opening = Buffer.concat([this.opening, chunk]));
    const isUndecided = SIGNATURES.some(({ bytes }) => bytes.length > opening.length && startsWith(bytes, opening));
    if (!isUndecided) this.decide(opening);
  }

  end(): void {
    if (this.opening) this.decide(this.opening);
    if (this.utf16) this.write(Buffer.from(this.utf16.decode()));
  }

  private decide(opening: Buffer): void {
    this.opening = undefined;
    const signature = SIGNATURES.find(({ bytes }) => startsWith(opening, bytes));
    if (signature?.refusal) throw new UserError(`${this.name} ${signature.refusal}.`);
    if (signature?.encoding) this.utf16 = new TextDecoder(signature.encoding, { ignoreBOM: true });
    this.push(opening.subarray(signature?.bytes.length));
  }
}

function startsWith(bytes: Buffer, start: Buffer): boolean {
  return start.equals(bytes.subarray(0, start.length));
}
