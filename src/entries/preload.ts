import '../agent/restore-stderr';
import { isMainThread, parentPort } from 'node:worker_threads';
import type * as Preload from '../agent/preload';

delete require.cache[__filename];
// The thread that Node runs loader hooks in has none of the user's code, and the program waits while it starts.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- so it does not even load the agent
if (isMainThread || parentPort) (require('../agent/preload') as typeof Preload).preload(__filename);
