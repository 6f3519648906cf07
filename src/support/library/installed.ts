// How an entry of the library finds the rest of tsbug, also when a bundler has copied it into the program.
import { codeOf, messageOf } from '../errors';
import { lazy } from '../lazy';
import { builtin, node, ownModule, requireNode } from './platform';

const STACK_FILE = /(?:at |\()((?:file:\/\/|\/|[a-zA-Z]:[\\/]|\\\\).*?):\d+:\d+\)?$/gm;
const MANIFEST = 'tsbug/package.json';

export let whyAlone = 'tsbug is not installed where this bundle runs. Install it there';

// A test runner may have loaded this file into a sandbox, with a `process` and a `require` of its own.
const realModule = lazy(() => {
  const outside = builtin('node:vm').runInThisContext('globalThis.process', 'node:tsbug') as Partial<NodeJS.Process>;
  return outside?.getBuiltinModule?.('node:module') ?? builtin('node:module');
});

/**
 * In a bundler's copy of an entry, loads the same entry from the installed package. The copy hands that out as its own,
 * so that no frame of tsbug's lies in the program's bundle, and all copies in a process share one state.
 */
export function installedEntry<Exports>(name: string): Exports | undefined {
  if (ownModule || !node) return undefined;
  try {
    const manifest = findManifest();
    return manifest === undefined ? undefined : (realModule().createRequire(manifest)(`./dist/${name}.js`) as Exports);
  } catch (error) {
    // As under the permission model. The copy does what it can alone, and names the cause when that is not enough.
    whyAlone = messageOf(error);
    return undefined;
  }
}

function findManifest(): string | undefined {
  const { createRequire } = realModule();
  const paths = builtin('node:path');
  // The bundle's own file is on the stack in any module format.
  const running = [...String(new Error().stack).matchAll(STACK_FILE)].map(([, file]) => file as string);
  const { argv } = requireNode();
  const finders = [...new Set([...running, paths.resolve(argv[1] ?? 'main'), paths.resolve('main')])].map((file) =>
    createRequire(file),
  );
  // Where pnpm keeps what only another package of the workspace depends on.
  const hoisted = finders
    .flatMap((finder) => finder.resolve.paths(MANIFEST) ?? [])
    .map((folder) => paths.join(folder, '.pnpm/node_modules', MANIFEST));
  for (const finder of finders) {
    try {
      return finder.resolve(MANIFEST);
    } catch (error) {
      if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  return hoisted.find((path) => builtin('node:fs').existsSync(path));
}

/** False in a bundler's copy, which has only what an entry itself holds. */
export const hasParts = ownModule !== undefined;

// With --preserve-symlinks, tsbug's own packages are found only from its true place.
const folder = lazy(() => {
  requireNode();
  if (!ownModule) throw new Error(whyAlone);
  return builtin('node:path').dirname(builtin('node:fs').realpathSync(ownModule.filename));
});

function partPath(name: string): string {
  return `${folder()}/${name}.js`;
}

/** Loads one of the heavy bundles beside the entry, into the same sandbox if there is one. */
export function loadPart<Exports>(name: string): Exports {
  const path = partPath(name);
  return ownModule?.require(path) as Exports;
}
