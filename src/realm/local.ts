import { readFileSync } from 'node:fs';
import node from 'node:process';
import { bundlePath } from '../support/bundles';
import type { Realm } from '../support/program-realm';
import { enterRealm } from './enter';

/** This thread's realm, for code that Node has loaded from tsbug's own folder. */
export function localRealm(): Realm {
  const path = bundlePath('realm');
  return enterRealm(node, path, () => readFileSync(path, 'utf8'));
}
