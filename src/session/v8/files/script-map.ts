import { existsSync } from 'node:fs';
import type { Problem } from '../../../protocol';
import {
  isDependency,
  isGenerated,
  loadSourceMap,
  mapPathOf,
  readMapFile,
  readSource,
  type SourceMap,
} from '../../../sources';
import { UserError } from '../../../support/errors';
import type { RemoteFiles } from './remote-files';

// The map of a longer script takes too long to read for every start.
const READ_AT_ONCE = 300_000;

export interface MapHost {
  /** Present if the program's files may not be on this disk. */
  files?: RemoteFiles;
  warn(problem: Problem): void;
  /** Hears of the sources that a map calls third-party code. */
  ignore(paths: string[]): void;
}

export interface MappedScript {
  path: string;
  length: number;
  mapUrl: string;
  /** Where the names in an inline map start, if not beside the script. */
  folder?: string;
}

/** Gives a function that reads the script's map, or tells the user why there is none. */
export function mapReader(host: MapHost, script: MappedScript): () => SourceMap | undefined {
  const { files } = host;
  const { path, mapUrl, folder } = script;
  // A watcher may write the next build's map while this code still runs.
  const mapPath = files || isDependency(path) || script.length > READ_AT_ONCE ? undefined : mapPathOf(path, mapUrl);
  let json = mapPath === undefined ? undefined : readSource(mapPath);
  const read = (file: string): string => json ?? readMapFile(file);
  return () => {
    try {
      const map = files ? files.map(path, mapUrl) : loadSourceMap(path, mapUrl, { read, folder });
      json = undefined;
      host.ignore([...(map.ignored ?? []), ...(map.paths.length > 0 ? map.paths : [path]).filter(isGenerated)]);
      if (map.paths.length === 0) return undefined;
      const exists = (source: string): boolean => (files ? files.textOf(source) !== undefined : existsSync(source));
      if (!map.paths.some((source, index) => typeof map.contents[index] === 'string' || exists(source)))
        throw new UserError(`its source ${map.paths[0]} is missing`);
      return map;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (!isDependency(path)) host.warn({ code: 'no-map', path, cause: error.message });
      return undefined;
    }
  };
}
