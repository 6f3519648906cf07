import fs from 'node:fs';
import { createRequire } from 'node:module';
import vm from 'node:vm';
import { BUNDLE_FOLDER, bundlePath } from '../support/bundles';

// Taken now, as programs replace them in their tests.
const { readFileSync } = fs;
const { compileFunction } = vm;

/** Runs a bundle past Node's loader, which may be in the middle of another file, and past the program's hooks in it. */
export function runBundle<Exports>(name: string): Exports {
  const filename = bundlePath(name);
  const module = { exports: {} as Exports };
  const run = compileFunction(readFileSync(filename, 'utf8'), ['module', 'require', '__filename', '__dirname'], {
    filename,
  });
  run.call(undefined, module, createRequire(filename), filename, BUNDLE_FOLDER);
  return module.exports;
}
