import { BUNDLE_FOLDER } from './bundles';

/** A pattern for the paths of the packages that only bring the user's code in. */
export const LOADERS = '/node_modules/(tsx|ts-node|esbuild|oxc-parser|tsbug)/';
const LOADER_PATH = new RegExp(LOADERS);

/** Code that is never the user's: Node's, the loaders', the debugger's own, and what `eval` made. */
export function isMachinery(path: string): boolean {
  return (
    path === '' ||
    /^(node:|wasm:|evalmachine\.|\[.*\]-wrapper$)/.test(path) ||
    path.startsWith(`${BUNDLE_FOLDER}/`) ||
    LOADER_PATH.test(path)
  );
}
