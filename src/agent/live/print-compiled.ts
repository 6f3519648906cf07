// Runs in a process of its own, which has the loaders of the debugged one.
import { writeFileSync } from 'node:fs';
import { pathOfUrl } from '../../sources';
import { messageOf } from '../../support/errors';
import { openInspector } from '../../support/inspector-session';
import { exitWithoutReport } from '../node/process-hooks';

export type Compiled = { text: string } | { error: string };

/** Writes what the loaders make of a file to descriptor 3. The process ends before any of that code runs. */
export function printCompiled(url: string, isModule: boolean): void {
  const path = pathOfUrl(url);
  const end = (compiled: Compiled): void => {
    writeFileSync(3, JSON.stringify(compiled));
    exitWithoutReport(0);
  };
  const session = openInspector();
  session.on('Debugger.scriptParsed', ({ params: { url: parsed, scriptId } }) => {
    if (pathOfUrl(parsed) !== path) return;
    session.post('Debugger.getScriptSource', { scriptId }, (error, result) =>
      end(error ? { error: error.message } : { text: result.scriptSource }),
    );
  });
  session.post('Debugger.enable');
  // The build would turn `import()` into `require`.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const importFile = new Function('url', 'return import(url)') as (url: string) => Promise<unknown>;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it is the program's file
  const loading = isModule ? importFile(url) : Promise.resolve().then(() => require(path) as unknown);
  loading.then(
    () => end({ error: 'its loader gives it another name' }),
    (error: unknown) => end({ error: messageOf(error) }),
  );
}
