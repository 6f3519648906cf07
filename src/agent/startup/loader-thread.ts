// Before `registerHooks`, Node runs a compiler's hooks in a thread, and waits while that starts and loads them. That takes
// as long as the agent and the debugger take to get ready, so here the two happen side by side.
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import type { Realm } from '../../support/program-realm';

const LOADER = 'tsbug:loader';

interface NodeLoader {
  getHooksProxy?(): { waitForWorker?(): void };
}

/** Runs `work`, which must not turn the event loop, while the thread starts. With no `loader`, no thread is wanted. */
export function whileLoaderStarts(realm: Realm, loader: string | undefined, work: () => void): void {
  if (loader === undefined || 'registerHooks' in process.getBuiltinModule('node:module')) return work();
  setEnvironmentData(LOADER, loader);
  const proxy = realm.internal<NodeLoader>('internal/modules/esm/loader').getHooksProxy?.();
  // The thread has its copy. With no value, this deletes the key.
  (setEnvironmentData as (key: string) => void)(LOADER);
  work();
  // Once the loop has seen the thread online, Node skips this, and may take the thread's greeting for its first answer.
  proxy?.waitForWorker?.();
}

/** For that thread. */
export function loadHooksAhead(): void {
  const loader = getEnvironmentData(LOADER) as string | undefined;
  if (loader === undefined) return;
  // The build would turn `import()` into `require`.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see above
  const importFile = new Function('url', 'return import(url)') as (url: string) => Promise<unknown>;
  // If this fails, so does the import that counts, which Node reports.
  void Promise.allSettled([importFile(loader)]);
}
