import '../agent/startup/launch-note';
import { isMainThread, parentPort } from 'node:worker_threads';
import { takeFirstSteps } from '../agent/startup/first-steps';
import { localRealm } from '../realm/local';
import { loadCompiledIn } from '../support/compiled-bundle';
import type * as Preloaded from './preloaded';

delete require.cache[__filename];
// The thread that Node runs loader hooks in has none of the user's code, and the program waits while it starts.
const call = isMainThread || parentPort ? takeFirstSteps(__filename) : undefined;
if (call) {
  const { exports, keep } = loadCompiledIn<typeof Preloaded>(localRealm(), 'preloaded');
  exports.preload(call.relay);
  keep();
}
