import type { Debugger, Session } from 'node:inspector';
import { basename, isAbsolute } from 'node:path';
import { canonicalPath, isDependency, mayBeBuiltFrom, pathOfUrl, withoutLoaders } from '../../sources';
import { openInspector } from '../../support/inspector-session';
import { isMachinery, isNameless } from '../../support/machinery';
import { comparable } from '../../support/platform/paths';
import { failureSitesIn } from '../../support/runners';

/** The scripts that the debugger must see before they run. Each costs a few milliseconds. */
export interface WatchedScripts {
  /** `own` leaves out dependencies. */
  every: 'none' | 'own' | 'all';
  /** Those that may hold one of these files. */
  files: { path: string; mayBeInDependency: boolean }[];
  /** The files in which a test runner records a failure. */
  runners: boolean;
}

/** Calls back for each new script after V8 has compiled it and before any of it runs, whichever loader brought it. */
export class ScriptWatcher {
  private session?: Session;
  private watched?: WatchedScripts;

  constructor(private readonly onCompiled: (scriptId: string) => void) {}

  watch(watched?: WatchedScripts): void {
    this.watched = watched;
    if (watched) this.session ??= this.connect();
    else this.session = void this.session?.disconnect();
  }

  /** V8 has one such setting for all sessions, so the agent can change it with no round trip. It needs a watch. */
  pauseOnThrows(state: 'all' | 'none'): void {
    this.session?.post('Debugger.setPauseOnExceptions', { state });
  }

  private connect(): Session {
    // A session on the same thread hears of a script while V8 is still inside the compiler.
    const session = openInspector();
    // By default V8 would keep the text of every condition that it has evaluated.
    session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
    session.post('Debugger.setSkipAllPauses', { skip: true });
    // V8 passes over only what every session wants passed over. This one leaves the choice to the debugger's.
    session.post('Debugger.setBlackboxPatterns', { patterns: ['.'] });
    session.on('Debugger.scriptParsed', ({ params }) => {
      if (this.watched && isWatched(params, this.watched)) this.onCompiled(params.scriptId);
    });
    return session;
  }
}

function isWatched(
  { url, sourceMapURL, hasSourceURL }: Debugger.ScriptParsedEventDataType,
  { every, files, runners }: WatchedScripts,
): boolean {
  if (runners && failureSitesIn(url).length > 0) return true;
  const path = pathOfUrl(url);
  if (isMachinery(path) && !(sourceMapURL && isNameless(url))) return false;
  if (every === 'all') return true;
  if (isDependency(withoutLoaders(url)))
    return files.some((file) => file.mayBeInDependency && (!isAbsolute(path) || mayBeBuiltFrom(path, file.path)));
  if (every === 'own' || files.length === 0) return every === 'own';
  // Only a file that runs as it is can be told by its name.
  if (sourceMapURL || hasSourceURL || !isAbsolute(path) || /[?#%]/.test(url)) return true;
  const name = comparable(basename(canonicalPath(path)));
  return files.some((file) => comparable(basename(file.path)) === name);
}
