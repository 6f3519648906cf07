import { type Context, displayValues, fileOf, inWords, type NamedValue, windowAround } from '../commands';
import { printable } from '../support/printable';
import { clipped } from './excerpt';
import type { Scene } from './reply';

const LINES = 9;
const MOST_VALUES = 25;
const [LONGEST_LINE, LONGEST_VALUE, LONGEST_HEADLINE] = [160, 240, 3000];

/** The selected frame of the stop, in a bounded size. */
export async function sceneOf(context: Context, headline: string): Promise<Scene> {
  const { session, stop, frame } = context;
  if (!stop) return {};
  const facts = { reason: stop.reason, text: clipped(headline, LONGEST_HEADLINE) || undefined, thread: stop.thread.id };
  if (!frame) return { stop: facts };
  const [name, source, variables, displays] = await Promise.all([
    session.functionName(frame.id),
    session.sourceOf(frame.id),
    frame.hasValues ? session.variables({ frame: frame.id, which: 'local' }) : [],
    displayValues(context),
  ]);
  const file = source && fileOf(source);
  const { first, last } = windowAround(frame.line, LINES, file?.lines.count ?? 0);
  const rows = Array.from({ length: last - first + 1 }, (_, index) => {
    const head = `${first + index === frame.line ? '=>' : '  '} ${String(first + index).padStart(String(last).length)}:`;
    return `${head} ${printable(clipped(file?.line(first + index) ?? '', LONGEST_LINE))}`.trimEnd();
  });
  return {
    stop: { ...facts, file: context.shown(frame.path), line: frame.line, function: clipped(name, LONGEST_LINE) },
    listing: rows.join('\n') || undefined,
    locals: bounded(inWords(variables), '"var local"'),
    displays:
      displays.length > 0
        ? bounded(
            displays.map(({ expression, text }) => ({ name: expression, value: text })),
            '"display"',
          )
        : undefined,
  };
}

function bounded(values: NamedValue[], command: string): NamedValue[] {
  const rest =
    values.length > MOST_VALUES ? [{ name: '…', value: `${values.length - MOST_VALUES} more: see ${command}` }] : [];
  const clip = ({ name, value }: NamedValue): NamedValue => ({
    name: clipped(name, LONGEST_LINE / 2),
    value: clipped(value, LONGEST_VALUE),
  });
  return [...values.slice(0, MOST_VALUES).map(clip), ...rest];
}
