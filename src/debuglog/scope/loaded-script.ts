import type { Debugger } from 'node:inspector';
import {
  canonicalPath,
  CompiledScript,
  isDependency,
  loadSourceMap,
  pathOfUrl,
  type ScriptInput,
  type SourceMap,
  type ZeroBased,
} from '../../sources';
import { UserError } from '../../support/errors';
import { isOwnBundle } from '../../support/machinery';
import type { OwnSession, ScriptInfo } from './own-session';

export type ReadSource = ScriptInput['readSource'];

export function isUsers({ url }: ScriptInfo): boolean {
  const path = pathOfUrl(url);
  return path !== '' && !/^(node|wasm):/.test(path) && !isDependency(path) && !isOwnBundle(path);
}

export function textOf(session: OwnSession, { scriptId }: ScriptInfo): string {
  return session.post<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', { scriptId }).scriptSource;
}

/** A script of this thread, with its map. Throws a UserError if it names a map that cannot be used. */
export function compiledScriptOf(session: OwnSession, script: ScriptInfo, readSource: ReadSource): CompiledScript {
  const path = canonicalPath(pathOfUrl(script.url));
  return new CompiledScript({ path, text: textOf(session, script), map: mapOf(path, script), readSource });
}

function mapOf(path: string, { sourceMapURL }: ScriptInfo): SourceMap | undefined {
  const map = sourceMapURL ? loadSourceMap(path, sourceMapURL) : undefined;
  return map?.paths.length === 0 ? undefined : map;
}

/** The same script, taken as plain JavaScript if its map is of no use. */
export function scriptOrGenerated(session: OwnSession, script: ScriptInfo, readSource: ReadSource): CompiledScript {
  try {
    return compiledScriptOf(session, script, readSource);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return compiledScriptOf(session, { ...script, sourceMapURL: undefined }, readSource);
  }
}

/** A script can say that it starts anywhere, and V8's locations count from there. */
export function locationIn(script: ScriptInfo, { lineNumber, columnNumber }: ZeroBased): Debugger.Location {
  return {
    scriptId: script.scriptId,
    lineNumber: lineNumber + script.startLine,
    columnNumber: columnNumber + (lineNumber === 0 ? script.startColumn : 0),
  };
}

export function positionIn(script: ScriptInfo, location: { lineNumber: number; columnNumber?: number }): ZeroBased {
  const lineNumber = location.lineNumber - script.startLine;
  return { lineNumber, columnNumber: (location.columnNumber ?? 0) - (lineNumber === 0 ? script.startColumn : 0) };
}
