// Reads what an editor attaches to a breakpoint.
import { parseExpression } from '../commands';
import type { BreakpointTraits, HitTest, LogPiece } from '../session';
import { checkSyntax } from '../sources';
import { UserError } from '../support/errors';

const LONGEST_MESSAGE = 2000;
const MOST_BRACES = 10;

export interface Extras {
  condition?: string;
  hitCondition?: string;
  logMessage?: string;
}

/** Editors send an empty text for a field that was cleared. */
export function traitsOf({ condition, hitCondition, logMessage }: Extras): BreakpointTraits {
  return {
    lifetime: 'lasting',
    condition: condition?.trim() ? parseExpression(condition.trim(), 'The condition') : undefined,
    hitTest: hitCondition?.trim() ? hitTestOf(hitCondition) : undefined,
    ...(logMessage && { log: logMessage, pieces: piecesOf(logMessage) }),
  };
}

function hitTestOf(text: string): HitTest {
  const [, sign = '=', digits] = /^\s*([<>]=?|={1,3}|%)?\s*(\d{1,15})\s*$/.exec(text) ?? [];
  if (digits === undefined || (sign === '%' && Number(digits) === 0))
    throw new UserError(`"${text}" is no hit count. Give a number, alone or after one of = > >= < <= %.`);
  return { operator: (sign.startsWith('=') ? '=' : sign) as HitTest['operator'], count: Number(digits) };
}

/** `total is {cart.total}`. A brace that starts no expression is text. */
function piecesOf(message: string): LogPiece[] {
  if (message.length > LONGEST_MESSAGE) throw new UserError(`A log message may have ${LONGEST_MESSAGE} characters.`);
  const pieces: LogPiece[] = [];
  let taken = 0;
  for (let open = message.indexOf('{'); open >= 0; open = message.indexOf('{', Math.max(taken, open + 1))) {
    const close = endOfExpression(message, open);
    if (close === undefined) continue;
    pieces.push(message.slice(taken, open), { code: message.slice(open + 1, close) });
    taken = close + 1;
  }
  return [...pieces, message.slice(taken)];
}

/** The first closing brace that follows complete code, and so is in no string or object. */
function endOfExpression(message: string, open: number): number | undefined {
  for (let close = open, left = MOST_BRACES; left-- > 0 && (close = message.indexOf('}', close + 1)) >= 0;) {
    try {
      checkSyntax(`(${message.slice(open + 1, close)}\n)`);
      return close;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return undefined;
}
