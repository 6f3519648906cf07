import { launchNote } from '../agent/startup/launch-note';
import { isMainThread, parentPort } from 'node:worker_threads';
import { takeFirstSteps } from '../agent/startup/first-steps';
import { loadHooksAhead, whileLoaderStarts } from '../agent/startup/loader-thread';
import { localRealm } from '../realm/local';
import { loadCompiledIn } from '../support/compiled-bundle';
import type * as Preloaded from './preloaded';

delete require.cache[__filename];
// The thread that Node runs loader hooks in has none of the user's code, and the program waits while it starts.
const isLoaderThread = !isMainThread && !parentPort;
const call = isLoaderThread ? undefined : takeFirstSteps(__filename);
if (isLoaderThread) loadHooksAhead();
if (call) {
  const realm = localRealm();
  whileLoaderStarts(realm, launchNote.loader, () => {
    const { exports, keep } = loadCompiledIn<typeof Preloaded>(realm, 'preloaded');
    exports.preload(call.relay);
    keep();
  });
}
