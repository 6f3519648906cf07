import { join } from 'node:path';

/** The folder of the built files. Each file in `src/entries` becomes one bundle there. */
export const BUNDLE_FOLDER = __dirname;

export function bundlePath(name: string): string {
  return join(BUNDLE_FOLDER, `${name}.js`);
}

/** Loads another bundle when it is first needed. An import would copy its code, and its state, into this one. */
export function loadBundle<Exports>(name: string): Exports {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- see above
  return require(bundlePath(name)) as Exports;
}

/** The flags with which a thread or a process of tsbug's own finds its packages. Only Yarn's Plug'n'Play needs any. */
export function resolverFlags(): string[] {
  const { findPnpApi } = process.getBuiltinModule('node:module') as {
    findPnpApi?: (path: string) => { resolveRequest(request: string, issuer: null): string } | null;
  };
  const runtime = findPnpApi?.(bundlePath('index'))?.resolveRequest('pnpapi', null);
  return runtime === undefined ? [] : ['--require', runtime];
}
