import { head } from './palette';

const BIGINT_BITS = 32_768n;
const HUGE = 1n << BIGINT_BITS;

/** A description of a BigInt of some 10,000 digits or more, whose digits would take long to work out. */
export function describeHugeBigInt(value: bigint): string | undefined {
  if (value < HUGE && value > -HUGE) return undefined;
  let rest = value < 0n ? -value : value;
  let bits = 0;
  for (let step = 2 ** 29; step >= 1; step /= 2) {
    const shifted = rest >> BigInt(step);
    if (shifted === 0n) continue;
    rest = shifted;
    bits += step;
  }
  return `[${value < 0n ? 'negative ' : ''}BigInt of about ${Math.floor(bits * Math.log10(2)) + 1} digits]`;
}

/** At most `limit` characters of the text, and how many more there are. */
export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const kept = head(text, limit);
  const rest = text.length - kept.length;
  return `${kept}... ${rest} more character${rest > 1 ? 's' : ''}`;
}
