import { parseArgs } from 'node:util';
import { codeOf, messageOf, UserError } from '../support/errors';
import { type Marker, parseMarker } from './marker';

export interface Options {
  files: string[];
  follows: boolean;
  start: Marker;
  end: Marker;
  context: number;
}

const MAX_CONTEXT = 1_000_000;

export const HELP = `Usage: tsbug filterlogs [options] [FILE...]

Prints only the marked parts of a log. With no FILE, or with -, it reads standard input.

  -f, --follow       keep reading as each FILE grows, also after it is rotated
  -C, --context N    first print up to N unmarked lines before each part (default: $LOC, or 0)
  --start PATTERN    a regular expression for the line that opens a part (default: #DEBUGSTART)
  --end PATTERN      the same for the line that closes it (default: #DEBUGEND)
  -h, --help         show this help

Example: tail -f app.log | LOC=20 tsbug filterlogs
`;

const FLAGS = {
  follow: { type: 'boolean', short: 'f', default: false },
  context: { type: 'string', short: 'C' },
  start: { type: 'string', default: '#DEBUGSTART' },
  end: { type: 'string', default: '#DEBUGEND' },
  help: { type: 'boolean', short: 'h' },
} as const;

export function parseOptions(args: string[], environment: NodeJS.ProcessEnv): Options | 'help' {
  const { values, positionals } = parseFlags(args);
  if (values.help) return 'help';
  const loc = environment.LOC?.trim() || '0';
  return {
    files: positionals.length > 0 ? positionals : ['-'],
    follows: values.follow,
    start: parseMarker(values.start, '--start'),
    end: parseMarker(values.end, '--end'),
    context: values.context === undefined ? lineCount(loc, 'LOC') : lineCount(values.context, '--context'),
  };
}

function parseFlags(args: string[]): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    if (!codeOf(error)?.startsWith('ERR_PARSE_ARGS')) throw error;
    const isUnknown = codeOf(error) === 'ERR_PARSE_ARGS_UNKNOWN_OPTION';
    const cause = isUnknown ? messageOf(error).split('. ')[0] : messageOf(error).replaceAll('\n', ' ');
    throw new UserError(`${cause?.replace(/\.$/, '')}. See 'tsbug filterlogs --help'.`);
  }
}

function lineCount(text: string, name: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_CONTEXT) return Number(text);
  throw new UserError(`${name} must be a number of lines from 0 to ${MAX_CONTEXT}, not '${text}'.`);
}
