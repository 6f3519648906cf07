import '../agent/startup/restore-stderr';
import { isMainThread, parentPort } from 'node:worker_threads';
import { localRealm } from '../realm/local';
import { bundlePath } from '../support/bundles';
import type * as Preloaded from './preloaded';

delete require.cache[__filename];
// The thread that Node runs loader hooks in has none of the user's code, and the program waits while it starts.
if (isMainThread || parentPort) localRealm().load<typeof Preloaded>(bundlePath('preloaded')).preload(__filename);
