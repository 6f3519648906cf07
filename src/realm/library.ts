// The library's way into the realm. It opens at the first call that needs it, when the program may have stubbed anything.
import { messageOf } from '../support/errors';
import { whyAlone } from '../support/library/installed';
import { builtin, node, ownModule, requireNode } from '../support/library/platform';
import { wayIntoRealm } from './enter';

const TrueError = Error;

/** Loads one of the bundles beside the entry into the realm, which belongs to the whole thread and to no sandbox. */
export const loadInRealm = prepare();

/* eslint-disable tsbug/no-program-built-ins -- this runs as tsbug is imported */
function prepare(): <Exports>(name: string) => Exports {
  try {
    if (!node || !ownModule) return () => refuse(requireNode() && whyAlone);
    const folder = builtin('node:path').dirname(ownModule.filename);
    const source = builtin('node:fs').readFileSync(`${folder}/realm.js`, 'utf8');
    const enter = wayIntoRealm(node);
    return (name) => enter(() => source).load(`${folder}/${name}.js`);
  } catch (error) {
    return () => refuse(messageOf(error));
  }
}
/* eslint-enable tsbug/no-program-built-ins */

function refuse(cause: string): never {
  throw new TrueError(cause);
}
