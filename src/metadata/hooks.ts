// Runs in the program, in front of tsx's hooks, and gives Node the code that the project's compiler has made.
import fs from 'node:fs';
import Module, {
  type InitializeHook,
  type LoadFnOutput,
  type LoadHook,
  type LoadHookContext,
  type ResolveFnOutput,
  type ResolveHook,
  type ResolveHookContext,
} from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { threadId } from 'node:worker_threads';
import { bundlePath } from '../support/bundles';
import { type Build, isModule, outputOf } from './build';
import { compiledCode, isCompiled } from './compiled-code';

const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = fs;

type Loader = (module: { _compile(code: string, path: string): void }, path: string) => void;
type Next<Context, Output> = (name: string, context: Context) => Output;

const { _extensions: loaders, registerHooks } = Module as unknown as {
  _extensions: Record<string, Loader>;
  registerHooks?: (hooks: object) => void;
};

// In earlier releases, hooks in the program's own thread break CommonJS. tsx draws the same line.
const FIRST_WITH_SOUND_HOOKS: Record<number, string> = { 22: '22.22.3', 23: '24', 24: '24.11.1', 25: '25.1' };

const ownLoaders = new Set<Loader>();

export function hookRequire(build: Build): void {
  // Node takes the loader of .js for .cts and .mts.
  for (const ending of ['.ts', '.tsx', '.js']) {
    const next = loaders[ending];
    if (!next || ownLoaders.has(next)) continue;
    const loader: Loader = (module, path) =>
      isCompiled(build, path) ? module._compile(compiledCode(build, path), path) : next(module, path);
    ownLoaders.add((loaders[ending] = loader));
  }
}

export function hookImport(build: Build): void {
  const { node } = process.versions;
  const first = FIRST_WITH_SOUND_HOOKS[parseInt(node)] ?? '0';
  if (!registerHooks || node.localeCompare(first, 'en', { numeric: true }) < 0) {
    return Module.register(pathToFileURL(bundlePath('metadata-hooks')), { data: build });
  }
  registerHooks({
    resolve: (name: string, context: ResolveHookContext, next: Next<ResolveHookContext, ResolveFnOutput>) =>
      redirected(build, next(name, context), context),
    load(url: string, context: LoadHookContext, next: Next<LoadHookContext, LoadFnOutput>) {
      const path = compiledPath(build, url, context);
      if (path === undefined) return next(url, context);
      if (isModule(path)) return asModule(build, path);
      // Only Node's own answer makes it hand a file to `require`.
      return {
        ...next(pathToFileURL(facadeOf(build, path)).href, { ...context, format: 'commonjs' }),
        responseURL: url,
      };
    },
  });
}

// The same hooks, for the thread in which Node runs them otherwise.
let buildOfThread: Build;

export const initialize: InitializeHook<Build> = (build) => void (buildOfThread = build);

export const resolve: ResolveHook = async (name, context, next) =>
  redirected(buildOfThread, await next(name, context), context);

export const load: LoadHook = (url, context, next) => {
  const path = compiledPath(buildOfThread, url, context);
  if (path === undefined) return next(url, context);
  return isModule(path) ? asModule(buildOfThread, path) : { format: 'commonjs', shortCircuit: true };
};

/** The compiled file that an `import` is about. */
function compiledPath(build: Build, url: string, { conditions }: { conditions?: string[] }): string | undefined {
  if (!url.startsWith('file:') || (conditions && [...conditions].includes('require'))) return undefined;
  const path = fileURLToPath(url);
  return isCompiled(build, path) ? path : undefined;
}

function asModule(build: Build, path: string): LoadFnOutput {
  return { format: 'module', source: compiledCode(build, path), shortCircuit: true };
}

function redirected(build: Build, resolved: ResolveFnOutput, context: ResolveHookContext): ResolveFnOutput {
  const path = context.parentURL === undefined ? undefined : compiledPath(build, resolved.url, context);
  if (path === undefined || isModule(path)) return resolved;
  return { ...resolved, url: pathToFileURL(facadeOf(build, path)).href, format: 'commonjs' };
}

/**
 * To import a CommonJS file, Node searches its text on disk for the names that it exports, and finds none in TypeScript.
 * This stand-in loads the file, and points that search to the compiled code.
 */
function facadeOf(build: Build, path: string): string {
  const output = outputOf(build.folder, path);
  if (build.swc) write(output, compiledCode(build, path));
  const [source, compiled] = [JSON.stringify(path), JSON.stringify(output)];
  write(
    `${output}.cjs`,
    `module.exports = module.require(${source});\n0 && (module.exports = require(${compiled}));\n`,
  );
  return `${output}.cjs`;
}

/** Another thread may be reading the file. Windows then refuses to replace it, which does no harm if it has this text. */
function write(path: string, text: string): void {
  const draft = `${path}.${process.pid}.${threadId}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, text);
  try {
    renameSync(draft, path);
  } catch (error) {
    if (!existsSync(path) || readFileSync(path, 'utf8') !== text) throw error;
  }
}
