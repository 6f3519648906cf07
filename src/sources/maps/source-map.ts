import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import type * as TraceMapping from '@jridgewell/trace-mapping';
import { causeOf, UserError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { decoded } from '../text/paths';
import { isSameText, readSource } from '../text/source-text';
import { fatalFaultOf, faultOf, type RawMap } from './map-faults';
import { type Block, isWorthSplitting, oneBlock, splitMappings } from './segments';
import { existingSpelling, SourceFinder } from './source-names';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- plain JavaScript never needs it
const traceMapping = lazy(() => require('@jridgewell/trace-mapping') as typeof TraceMapping);

export interface SourceMap {
  /** The path of each source, by its index. One with no name and no file gets a label in angle brackets. */
  paths: string[];
  contents: (string | null | undefined)[];
  /** The segments, in the order of the generated code. Decoded on first use. */
  blocks: () => Block[];
  /** The sources that the tool calls third-party code, and those that it made up itself. */
  ignored?: string[];
  /** A rule of the specification that the map breaks, though it can be used. */
  fault?: () => string | undefined;
}

export interface MapOptions {
  read?: (path: string) => string;
  /** What the names in an inline map are relative to, if that is not the script's folder. */
  folder?: string;
  /** The files are on another machine. */
  isRemote?: boolean;
}

interface Source {
  name: string | null;
  root?: string;
  content?: string;
  isIgnored: boolean;
}

/** Reads an inline map or one on disk, never one on the network. Throws a UserError that says what is wrong. */
export function loadSourceMap(scriptPath: string, mapUrl: string, options: MapOptions = {}): SourceMap {
  const { json, folder } = readMap(scriptPath, mapUrl, options);
  const raw = parseMap(json);
  const sources = sourcesOf(raw);
  const finder = new SourceFinder(folder, !options.isRemote);
  const found = sources.map(({ name, root, content }, index) => {
    if (name !== null && name !== '') return finder.find({ name, root, content });
    const path = content === undefined ? undefined : finder.findByContent(content);
    return { path: path ?? `<source ${index + 1} of ${basename(scriptPath)}>`, isOnDisk: path !== undefined };
  });
  const contents = sources.map(({ content }) => content);
  // A TypeScript file that runs was compiled in memory, from itself. tsx misnames it if its path has a `%`.
  const isMisnamed =
    found.length === 1 && !found[0]?.isOnDisk && scriptPath.includes('%') && /\.[cm]?tsx?$/.test(scriptPath);
  const paths =
    isMisnamed && !existsSync(found[0]?.path ?? '')
      ? [scriptPath]
      : keptApart(
          found.map(({ path }) => path),
          contents,
        );
  // Such as `webpack/bootstrap`.
  const isMadeUp = (index: number): boolean =>
    !found[index]?.isOnDisk &&
    !!sources[index]?.name &&
    (extname(paths[index] ?? '') === '' || paths[index]?.includes('\0') === true);
  return {
    paths,
    contents,
    ignored: paths.filter((_, index) => sources[index]?.isIgnored || isMadeUp(index)),
    fault: lazy(() => faultOf(raw)),
    blocks: lazy(() => blocksOf(raw)),
  };
}

/** The file that a map's URL names, unless the URL holds the map. */
export function mapPathOf(scriptPath: string, mapUrl: string): string | undefined {
  return mapUrl.startsWith('data:') ? undefined : existingSpelling(dirname(scriptPath), mapUrl);
}

export function readMapFile(path: string): string {
  // Reading a pipe or a device could block for ever.
  if (!statSync(path).isFile()) throw new Error('not a file');
  return readFileSync(path, 'utf8');
}

function readMap(scriptPath: string, mapUrl: string, options: MapOptions): { json: string; folder: string } {
  const { read = readMapFile, folder = dirname(scriptPath) } = options;
  const path = mapPathOf(scriptPath, mapUrl);
  if (path === undefined) {
    const comma = mapUrl.indexOf(',');
    const payload = mapUrl.slice(comma + 1);
    const isBase64 = mapUrl.slice(0, comma).endsWith(';base64');
    return { json: isBase64 ? Buffer.from(payload, 'base64').toString() : decoded(payload), folder };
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

function parseMap(json: string): RawMap {
  try {
    const raw: unknown = JSON.parse(json.replace(/^\ufeff|^\)\]\}'.*\n/, ''));
    const fault = fatalFaultOf(raw);
    if (fault !== undefined) throw new Error(fault);
    return raw as RawMap;
  } catch (error) {
    throw new UserError(`its source map is damaged (${causeOf(error)})`);
  }
}

/** Those of an index map follow each other, as they do once it is flattened. */
function sourcesOf(map: RawMap): Source[] {
  if ('sections' in map) return (map.sections as { map: RawMap }[]).flatMap((section) => sourcesOf(section.map));
  const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
  const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  const ignored = new Set(listOf(map.ignoreList ?? map.x_google_ignoreList));
  return (map.sources as (string | null)[]).map((name, index) => ({
    name,
    root: textOf(map.sourceRoot),
    content: textOf(listOf(map.sourcesContent)[index]),
    isIgnored: ignored.has(index),
  }));
}

/** Two sources with different texts cannot be one file. The name stays with the one that is on disk. */
function keptApart(paths: string[], contents: (string | undefined)[]): string[] {
  const owners = new Map<string, string>();
  paths.forEach((path, index) => {
    const [content, known] = [contents[index], owners.get(path)];
    if (content === undefined || content === known) return;
    if (known === undefined || isSameText(readSource(path) ?? '', content)) owners.set(path, content);
  });
  return paths.map((path, index) =>
    contents[index] === undefined || contents[index] === owners.get(path) ? path : `${path}?${index + 1}`,
  );
}

function blocksOf(raw: RawMap): Block[] {
  const encoded = 'sections' in raw ? '' : (raw.mappings as string);
  if (isWorthSplitting(encoded)) return splitMappings(encoded);
  const { AnyMap, decodedMappings } = traceMapping();
  return oneBlock(decodedMappings(new AnyMap(onlyMappings(raw) as unknown as TraceMapping.SectionedSourceMap)));
}

/** The library trusts the other fields, which may be of any type here. */
function onlyMappings(map: RawMap): RawMap {
  if (!('sections' in map)) return { version: 3, sources: map.sources, names: [], mappings: map.mappings };
  const sections = (map.sections as { offset: unknown; map: RawMap }[]).map(({ offset, map }) => ({
    offset,
    map: onlyMappings(map),
  }));
  return { version: 3, sections };
}
