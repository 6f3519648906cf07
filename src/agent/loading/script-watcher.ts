import type { Debugger, Session } from 'node:inspector';
import { isDependency, pathOfUrl, withoutLoaders } from '../../sources';
import { openInspector } from '../../support/inspector-session';
import { isMachinery, isNameless } from '../../support/machinery';
import { failureSitesIn } from '../../support/runners';

export type WatchedScripts = 'none' | 'own' | 'all';

/** Calls back for each new script after V8 has compiled it and before any of it runs, whichever loader brought it. */
export class ScriptWatcher {
  private session?: Session;
  private watched: WatchedScripts = 'none';
  private watchesRunners = false;

  constructor(private readonly onCompiled: (scriptId: string) => void) {}

  /** `own` leaves out dependencies. `withRunners` adds the files in which a test runner records a failure. */
  watch(watched: WatchedScripts, withRunners = false): void {
    this.watchesRunners = withRunners;
    if (watched === 'none' && !withRunners) {
      this.session?.disconnect();
      this.session = undefined;
    } else this.session ??= this.connect();
    this.watched = watched;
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
    session.on('Debugger.scriptParsed', ({ params }) => this.compiled(params));
    return session;
  }

  private compiled({ url, scriptId, sourceMapURL }: Debugger.ScriptParsedEventDataType): void {
    if (this.watchesRunners && failureSitesIn(url).length > 0) return this.onCompiled(scriptId);
    if (this.watched === 'none') return;
    if (isMachinery(pathOfUrl(url)) && !(sourceMapURL && isNameless(url))) return;
    if (this.watched === 'all' || !isDependency(withoutLoaders(url))) this.onCompiled(scriptId);
  }
}
