// A bundler may copy the library's entries into code for a browser or an edge runtime. It would refuse an import of
// Node's modules there, and warn of each use of `process`. So the library reaches Node only through this file.

const given: Partial<NodeJS.Module> | null = typeof module === 'object' ? module : null;

/** Absent in a bundler's copy, whose `module` is made up. */
export const ownModule = given?.filename && given.require ? (given as NodeJS.Module) : undefined;

const found = (ownModule?.require('node:process') ?? Reflect.get(globalThis, 'process')) as
  Partial<NodeJS.Process> | undefined;

/** Node's `process`. Browsers and edge runtimes have none, or a stand-in. */
export const node = found?.versions?.node && found.getBuiltinModule ? (found as NodeJS.Process) : undefined;

/** For code that cannot do without Node. */
export function requireNode(): NodeJS.Process {
  if (!node) throw new Error('this code is not running in Node.js 20.19 or later');
  return node;
}

export const builtin = ((id: string) => requireNode().getBuiltinModule(id)) as NodeJS.Process['getBuiltinModule'];

export function environment(): NodeJS.ProcessEnv {
  return node?.env ?? {};
}

// Tests stub `process.stderr.write`, and would hide the line.
const writeSync = node?.getBuiltinModule('node:fs').writeSync;

export function warn(line: string): void {
  try {
    if (writeSync) writeSync(2, `${line}\n`);
    else console.warn('%s', line);
  } catch {
    // Stderr is closed or full, and a debugging aid must not end its host for that.
  }
}
