import { BUNDLE_FOLDER } from './bundles';
import { lazy } from './lazy';
import { canonicalPath, IGNORES_CASE, isInside, SLASH } from './platform/paths';

/** A pattern for the paths of the packages that only bring the user's code in. */
export const LOADERS =
  String.raw`/node_modules/(tsx|ts-node|esbuild|oxc-parser|tsbug)/|/\.pnp\.(c?js|loader\.mjs)$`.replaceAll('/', SLASH);
const LOADER_PATH = new RegExp(LOADERS);

/** React replays a server component's stack with empty functions, which borrow the map of the real code. */
export const STAND_INS = '^(about|rsc)://React/';
const STAND_IN_URL = new RegExp(STAND_INS);
const STAND_IN_TEXT =
  /^(\/\* This module was rendered by a Server Component[^*]*\*\/)?\s*\(\{".*":\s*_=>\s*_\(\)\}\)\n/;

/** A stand-in that has no map borrows the bare name of the real file, so only its text gives it away. */
export function unmaskedPath(path: string, text: string): string {
  return !isMachinery(path) && STAND_IN_TEXT.test(text) ? `about://React/${path}` : path;
}

// The program may have it under another spelling than its true one.
const trueFolder = lazy(() => canonicalPath(BUNDLE_FOLDER));

/** Whether the file is one of tsbug's own. */
export function isOwnBundle(path: string): boolean {
  return isInside(path, BUNDLE_FOLDER) || (IGNORES_CASE && isInside(path, trueFolder()));
}

/** Code that is never the user's: Node's, the loaders', React's stand-ins, the debugger's own, and what has no name. */
export function isMachinery(path: string): boolean {
  return (
    path === '' ||
    /^(node:|wasm:|evalmachine\.|\[.*\]-wrapper$)/.test(path) ||
    isOwnBundle(path) ||
    LOADER_PATH.test(path) ||
    STAND_IN_URL.test(path)
  );
}

/** Whether a script's URL is what V8 or Node gives to code that came from a string and was given no name. */
export function isNameless(url: string): boolean {
  return url === '' || url === '<anonymous>' || url.startsWith('evalmachine.');
}
