import { readFileSync } from 'node:fs';
import node from 'node:process';
import { bundlePath } from '../support/bundles';
import type { Realm } from '../support/program-realm';
import { wayIntoRealm } from './enter';

/** This thread's realm, for code that runs before the program or in a thread of tsbug's own. */
export function localRealm(): Realm {
  return wayIntoRealm(node)(() => readFileSync(bundlePath('realm'), 'utf8'));
}
