import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import { causeOf, UserError } from '../support/errors';
import { lazy } from '../support/lazy';
import { canonicalPath, pathOfUrl } from './paths';
import { type Block, isWorthSplitting, oneBlock, splitMappings } from './segments';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- plain JavaScript never needs it
const traceMapping = lazy(() => require('@jridgewell/trace-mapping') as typeof TraceMapping);

export interface SourceMap {
  /** The path of each source, by its index. */
  paths: string[];
  contents: (string | null | undefined)[];
  /** The segments, in the order of the generated code. Decoded on first use. */
  blocks: () => Block[];
}

/** Reads an inline map or one on disk, never one on the network. Throws a UserError that says what is wrong. */
export function loadSourceMap(scriptPath: string, mapUrl: string, read = readMapFile): SourceMap {
  const { json, folder } = readMap(scriptPath, mapUrl, read);
  const { AnyMap, decodedMappings } = traceMapping();
  let raw: TraceMapping.EncodedSourceMap;
  let map: TraceMapping.TraceMap;
  try {
    raw = JSON.parse(json.replace(/^\ufeff|^\)\]\}'.*\n/, '')) as TraceMapping.EncodedSourceMap;
    if (!('sections' in raw) && (typeof raw.mappings !== 'string' || !Array.isArray(raw.sources))) {
      throw new Error('it has no sources or no mappings');
    }
    map = new AnyMap(raw);
  } catch (error) {
    throw new UserError(`its source map is damaged (${causeOf(error)})`);
  }
  const paths = map.sources.map((source) => sourcePath(folder, raw.sourceRoot ?? '', source ?? ''));
  // A TypeScript file that runs was compiled in memory, from itself. tsx misnames it if its path has a `%`.
  const isMisnamed = paths.length === 1 && /\.[cm]?tsx?$/.test(scriptPath) && !existsSync(paths[0] as string);
  const encoded = 'sections' in raw ? '' : raw.mappings;
  return {
    paths: isMisnamed ? [scriptPath] : paths,
    contents: map.sourcesContent ?? [],
    blocks: lazy(() => (isWorthSplitting(encoded) ? splitMappings(encoded) : oneBlock(decodedMappings(map)))),
  };
}

/** The file that a map's URL names, unless the URL holds the map. */
export function mapPathOf(scriptPath: string, mapUrl: string): string | undefined {
  return mapUrl.startsWith('data:') ? undefined : existingSpelling(dirname(scriptPath), pathOfUrl(mapUrl));
}

function readMapFile(path: string): string {
  // Reading a pipe or a device could block for ever.
  if (!statSync(path).isFile()) throw new Error('not a file');
  return readFileSync(path, 'utf8');
}

function readMap(scriptPath: string, mapUrl: string, read: (path: string) => string): { json: string; folder: string } {
  const path = mapPathOf(scriptPath, mapUrl);
  if (path === undefined) {
    const comma = mapUrl.indexOf(',');
    const payload = mapUrl.slice(comma + 1);
    const isBase64 = mapUrl.slice(0, comma).endsWith(';base64');
    return {
      json: isBase64 ? Buffer.from(payload, 'base64').toString() : decoded(payload),
      folder: dirname(scriptPath),
    };
  }
  if (/^(?!file:)([a-z][a-z0-9+.-]+:)?\/\//i.test(mapUrl)) {
    throw new UserError(`its source map is at ${mapUrl}, and maps are never fetched`);
  }
  try {
    return { json: read(path), folder: dirname(path) };
  } catch (error) {
    throw new UserError(`its source map ${path} cannot be read (${causeOf(error)})`);
  }
}

function sourcePath(folder: string, root: string, source: string): string {
  const isComplete = isAbsolute(source) || /^[a-z][a-z0-9+.-]+:/i.test(source);
  const named = pathOfUrl(isComplete || root === '' ? source : `${root.replace(/\/$/, '')}/${source}`);
  // Bundlers name sources as in `webpack://app/./src/main.ts`, from the project's folder.
  const bundled = /^[a-z][a-z0-9+.-]+:\/\/[^/]*\/(.*)$/i.exec(named)?.[1];
  return canonicalPath(bundled === undefined ? existingSpelling(folder, named) : nearestAbove(folder, bundled));
}

/** The specification says that these names are URLs, but most compilers write plain paths. */
function existingSpelling(folder: string, name: string): string {
  const plain = resolve(folder, name);
  if (!name.includes('%') || existsSync(plain)) return plain;
  return resolve(folder, decoded(name));
}

function nearestAbove(folder: string, name: string): string {
  for (let above = folder; above !== dirname(above); above = dirname(above)) {
    if (existsSync(resolve(above, name))) return resolve(above, name);
  }
  return resolve(folder, name);
}

function decoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());
}
