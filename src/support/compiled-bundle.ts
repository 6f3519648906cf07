import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { BUNDLE_FOLDER, bundlePath } from './bundles';
import { CacheEntry, versionOf } from './cache';
import type { Realm } from './program-realm';

const SLOTS = 64;
const SUM_BYTES = 4;

type Wrapper = (module: object, exports: object, require: NodeJS.Require, filename: string, dirname: string) => void;

/** Unless later runs have the bundle's code already: runs `exercise`, and keeps what V8 has compiled by then. */
export type Keep = (exercise?: (() => unknown)[]) => void;

export interface CompiledBundle<Exports> {
  exports: Exports;
  keep: Keep;
}

/** Loads a bundle with V8's code from an earlier run. Node's own cache for that is missing from Node 20. */
export function loadCompiled<Exports>(name: string): CompiledBundle<Exports> {
  const path = bundlePath(name);
  const { script, keep } = compile(name, path, '');
  const module = { exports: {} as Exports };
  (script.runInThisContext() as Wrapper)(module, module.exports as object, createRequire(path), path, BUNDLE_FOLDER);
  return { exports: module.exports, keep };
}

/** The same for a program's realm. Each set of V8's flags has an entry of its own, as programs differ in them. */
export function loadCompiledIn<Exports>(realm: Realm, name: string): CompiledBundle<Exports> {
  const { script, keep } = compile(name, `node:tsbug/${name}`, `${flagsTag()}`);
  return { exports: realm.load<Exports>(bundlePath(name), script), keep };
}

function compile(name: string, filename: string, variant: string): { script: Script; keep: Keep } {
  const path = bundlePath(name);
  const entry = new CacheEntry(name, SLOTS, `${path} ${process.version} ${process.arch} ${variant}`, versionOf(path));
  const cachedData = checked(entry.read());
  const bytes = readFileSync(path);
  // A megabyte of UTF-8 takes milliseconds to decode.
  const text = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
  const source = `(function (module, exports, require, __filename, __dirname) {${text}\n})`;
  const script = new Script(source, { filename, cachedData });
  // V8 stamps its code with the flags of the moment, and the next run starts with those of now.
  let flags = cachedData && !script.cachedDataRejected ? undefined : flagsTag();
  const keep: Keep = (exercise = []) => {
    if (!entry.isUsable || flags === undefined || flags !== flagsTag()) return;
    flags = undefined;
    for (const work of exercise) work();
    const code = script.createCachedData();
    entry.write(sumOf(code), code);
  };
  return { script, keep };
}

function flagsTag(): number {
  return process.getBuiltinModule('node:v8').cachedDataVersionTag();
}

/** V8 would run damaged code. */
function checked(stored: Buffer | undefined): Buffer | undefined {
  const code = stored?.subarray(SUM_BYTES);
  return code && stored?.subarray(0, SUM_BYTES).equals(sumOf(code)) ? code : undefined;
}

function sumOf(code: Buffer): Buffer {
  const sum = Buffer.alloc(SUM_BYTES);
  sum.writeUInt32LE(crc32(code));
  return sum;
}
