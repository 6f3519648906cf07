import { pathOfUrl } from '../../sources';
import { ownList, withoutStubs } from '../../support/program-realm';
import { nodeInternal } from '../node/node-internals';
import { setV8Flags } from '../node/v8-flags';
import { type Environment, stopFollowing } from '../startup/following';
import { pauseHere } from '../stops/pause-here';

export interface Launch {
  node: string;
  flags: string[];
  cwd: string;
  env: Environment;
}

interface MapCache {
  maybeCacheSourceMap(
    name: string,
    content: string,
    owner: unknown,
    isGenerated: boolean,
    sourceUrl: undefined,
    mapUrl: string,
  ): void;
}

/** The agent's part of `reload` and `redo`. */
export class Edits {
  /** Node holds a map only for as long as its owner lives. */
  private readonly mapOwners = new Map<string, object>();
  private readonly givenArguments = new Map<number, unknown>();

  /** How to start a process that has the loaders of this one. */
  launch(): Launch {
    const env = { ...process.env };
    stopFollowing(env);
    return { node: process.execPath, flags: ownList(process.execArgv), cwd: process.cwd(), env };
  }

  allowLiveEdit(): void {
    setV8Flags(['--inspector-live-edit']);
  }

  /** Has the stacks of errors follow a script's new map. */
  remap(url: string, text: string, mapUrl: string): void {
    const path = pathOfUrl(url);
    const ofCommonJs = nodeInternal<{ _cache: Record<string, object> }>('module')._cache[path];
    const owner = ofCommonJs ?? {};
    this.mapOwners.set(url, owner);
    const cache = nodeInternal<MapCache>('internal/source_map/source_map_cache');
    withoutStubs(() => cache.maybeCacheSourceMap(ofCommonJs ? path : url, text, owner, false, undefined, mapUrl));
  }

  /** Pauses as soon as the stack is empty. */
  pauseSoon(): void {
    void Promise.resolve().then(pauseHere);
    withoutStubs(() => setImmediate(() => undefined));
  }

  keepArgument(slot: number, value: unknown): void {
    this.givenArguments.set(slot, value);
  }

  argument(slot: number): unknown {
    return this.givenArguments.get(slot);
  }

  forgetArguments(): void {
    this.givenArguments.clear();
  }
}
