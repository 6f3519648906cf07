import { readFileSync } from 'node:fs';
import { bundlePath } from '../support/bundles';
import { lazy } from '../support/lazy';
import { wayIntoRealm } from './enter';

/* eslint-disable tsbug/plain-sent-code -- a thread that has nothing of tsbug's offers no other way in */

/** Code for Node's `process`. The global may be a test double, and the console's `require` is then the other way. */
export const TRUE_PROCESS = `(() => {
  try { return process.getBuiltinModule('node:process') ?? require('process'); } catch {}
  try { return require('process'); } catch { return globalThis.process; }
})()`;

/** Code for a function from that `process` to the realm of the thread that it runs in. */
export const realmEntryCode = lazy(
  () =>
    `((node) => (${wayIntoRealm.toString()})(node)(() => ${JSON.stringify(readFileSync(bundlePath('realm'), 'utf8'))}))`,
);
