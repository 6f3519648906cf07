import { ProtocolError } from '../../../inspector';
import { loadSourceMap, mapPathOf, type SourceMap } from '../../../sources';
import { UserError } from '../../../support/errors';
import type { AgentHandle } from '../agent-handle';

/** The maps and sources of a program on another machine, fetched through its agent before anything asks for them. */
export class RemoteFiles {
  private readonly texts = new Map<string, string | undefined>();
  private readonly underWay = new Set<Promise<void>>();

  constructor(private readonly agent: AgentHandle) {}

  /** Fetches a script's map, and the sources that the map does not hold. */
  fetchMap(scriptPath: string, mapUrl: string): Promise<void> {
    const done = this.fetchAll(scriptPath, mapUrl).finally(() => this.underWay.delete(done));
    this.underWay.add(done);
    return done;
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.underWay);
  }

  textOf(path: string): string | undefined {
    return this.texts.get(path);
  }

  map(scriptPath: string, mapUrl: string): SourceMap {
    const read = (path: string): string => {
      const text = this.textOf(path);
      if (text === undefined) throw new Error('the program cannot read it');
      return text;
    };
    return loadSourceMap(scriptPath, mapUrl, { read, isRemote: true });
  }

  private async fetchAll(scriptPath: string, mapUrl: string): Promise<void> {
    const mapPath = mapPathOf(scriptPath, mapUrl);
    if (mapPath !== undefined) await this.fetch(mapPath);
    try {
      const { paths, contents } = this.map(scriptPath, mapUrl);
      await Promise.all(
        paths.filter((_, index) => typeof contents[index] !== 'string').map((path) => this.fetch(path)),
      );
    } catch (error) {
      // The user hears of a bad map when the script is first shown.
      if (!(error instanceof UserError)) throw error;
    }
  }

  private async fetch(path: string): Promise<void> {
    try {
      this.texts.set(path, await this.agent.call('agent.readFile', path));
    } catch (error) {
      // A file that the program may not read counts as missing.
      if (!(error instanceof ProtocolError)) throw error;
    }
  }
}
