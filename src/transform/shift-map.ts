import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative, resolve } from 'node:path';
import type * as Codec from '@jridgewell/sourcemap-codec';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import type * as Oxc from 'oxc-parser';
import { Lines, pathOfUrl, pathTo } from '../sources';
import { codeOf, isNamed } from '../support/errors';
import { statusOf } from '../support/files/file-status';
import { lazy, remember } from '../support/lazy';
import { withSlashes } from '../support/platform/paths';
import type { Insertion } from './insertion';

/* eslint-disable @typescript-eslint/no-require-imports -- code without a map needs neither */
const codec = lazy(() => require('@jridgewell/sourcemap-codec') as typeof Codec);
const traceMapping = lazy(() => require('@jridgewell/trace-mapping') as typeof TraceMapping);
/* eslint-enable @typescript-eslint/no-require-imports */

// In two parts, so that no tool takes this file for one with a map.
const KEY = 'sourceMapping' + 'URL=';

interface Added {
  column: number;
  code: string;
}

type RawMap = TraceMapping.EncodedSourceMap;

/**
 * A comment with the script's map as it must be once `insertions` (marked, and in order) are in. V8 and Node take the
 * last such comment. Gives nothing if there is no usable map, or if no mapped code moves.
 */
export function shiftedMapComment(
  text: string,
  program: Oxc.Program,
  path: string,
  insertions: Insertion[],
): string | undefined {
  const url = mapUrlOf(text, program);
  const moves = ({ offset, code }: Insertion): boolean =>
    offset < (program.body.at(-1)?.end ?? 0) && (code.includes('\n') || !/[\r\n]/.test(text.charAt(offset)));
  const moving = insertions.filter(moves);
  const map = url === undefined || moving.length === 0 ? undefined : readMap(pathOfUrl(path), url);
  if (!map) return undefined;
  const lines = new Lines(text);
  const byLine = new Map<number, Added[]>();
  for (const { offset, code } of moving) {
    const { lineNumber, columnNumber } = lines.positionOf(offset);
    remember(byLine, lineNumber, () => []).push({ column: columnNumber, code });
  }
  const segments = codec()
    .decode(map.mappings)
    .flatMap((line, lineNumber) => shifted(line, byLine.get(lineNumber) ?? []));
  const json = JSON.stringify({ ...map, mappings: codec().encode(segments) });
  return `//# ${KEY}data:application/json;base64,${Buffer.from(json).toString('base64')}`;
}

/** The lines that one line of a map becomes. */
function shifted(line: Codec.SourceMapLine, added: Added[]): Codec.SourceMapLine[] {
  const lines: Codec.SourceMapLine[] = [[]];
  let [shift, index] = [0, 0];
  const addUpTo = (limit: number): void => {
    for (let next = added[index]; next && next.column <= limit; next = added[++index]) {
      const { column, code } = next;
      const parts = code.split('\n');
      shift = (parts.length > 1 ? -column : shift) + (parts.at(-1)?.length ?? 0);
      // The entry before the break still covers the code behind it.
      const [, ...origin] = (parts.length > 1 && lines.at(-1)?.at(-1)) || [];
      for (let more = 1; more < parts.length; more++) lines.push([]);
      if (origin.length > 0) lines.at(-1)?.push([0, ...origin] as Codec.SourceMapSegment);
    }
  };
  for (const segment of line) {
    addUpTo(segment[0]);
    segment[0] += shift;
    lines.at(-1)?.push(segment);
  }
  addUpTo(Infinity);
  return lines;
}

export function hasUsableMap(text: string, program: Oxc.Program, path: string): boolean {
  const url = mapUrlOf(text, program);
  return url !== undefined && readMap(pathOfUrl(path), url) !== undefined;
}

/** Without `program`, what it finds may be inside a string. */
export function mapUrlOf(text: string, program?: Oxc.Program): string | undefined {
  const at = text.lastIndexOf(KEY);
  if (at < 4 || !/^\/[/*][#@]\s$/.test(text.slice(at - 4, at))) return undefined;
  const around = program && pathTo(program, at).at(-1)?.type;
  if (around === 'Literal' || around === 'TemplateElement') return undefined;
  return /^\S+/.exec(text.slice(at + KEY.length))?.[0];
}

/** The debugger warns about a map that cannot be read. The program must load all the same. */
function readMap(scriptPath: string, url: string): RawMap | undefined {
  try {
    if (url.startsWith('data:')) {
      const comma = url.indexOf(',');
      const payload = url.slice(comma + 1);
      const isBase64 = url.slice(0, comma).endsWith(';base64');
      return parseMap(isBase64 ? Buffer.from(payload, 'base64').toString() : decodeURIComponent(payload));
    }
    const folder = dirname(scriptPath);
    const file = [pathOfUrl(url), decodeURI(url.replace(/%(?![0-9a-f]{2})/gi, '%25'))]
      .map((name) => resolve(folder, name))
      .find((candidate) => statusOf(candidate)?.isFile());
    const map = file === undefined ? undefined : parseMap(readFileSync(file, 'utf8'));
    return map && file !== undefined ? rebased(map, withSlashes(relative(folder, dirname(file)))) : undefined;
  } catch (error) {
    if (isNamed(error, 'SyntaxError', 'URIError', 'TypeError') || codeOf(error)) return undefined;
    throw error;
  }
}

function parseMap(json: string): RawMap | undefined {
  const raw = JSON.parse(json.replace(/^\ufeff|^\)\]\}'.*\n/, '')) as RawMap;
  if ('sections' in raw) return traceMapping().encodedMap(new (traceMapping().AnyMap)(raw));
  return typeof raw.mappings === 'string' && Array.isArray(raw.sources) ? raw : undefined;
}

/** An inline map names its sources from the script's folder, and no longer from its own. */
function rebased(map: RawMap, mapFolder: string): RawMap {
  const isComplete = (name: string): boolean => isAbsolute(name) || /^[a-z][a-z0-9+.-]+:/i.test(name);
  const root = map.sourceRoot ?? '';
  if (mapFolder === '' || isComplete(root)) return map;
  const sources = map.sources.map((name) =>
    name === null || isComplete(name) ? name : posix.join(mapFolder, root, name),
  );
  return { ...map, sourceRoot: '', sources };
}
