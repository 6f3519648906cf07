// Runs in the program under test. It does to the built-ins what test suites do, and writes down each call of a double.
'use strict';
const { openSync, writeSync } = require('node:fs');
const { runInNewContext } = require('node:vm');

const { apply, construct, defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const { freeze } = Object;
const TrueProxy = Proxy;

const CLASSES = `Object Function Array String Number Boolean Symbol BigInt RegExp Date Error TypeError ReferenceError Map
  Set WeakMap WeakSet WeakRef Promise ArrayBuffer SharedArrayBuffer DataView Int32Array Uint8Array Buffer URL`;
const MODULES = 'fs path util url os vm v8 timers inspector module worker_threads child_process async_hooks';
// Node itself would end with another status, or not at all.
const VITAL = /^process\.(emit|_fatalException|reallyExit)$|^EventEmitter\.prototype\.emit$/;
// Names that code reads from plain objects, where it expects to find nothing.
const POLLUTED = ['toJSON', 'get', 'set', 'value', 'root', 'marks', 'read', 'written', 'thrown', 'output', 'id'];

function owners() {
  const found = { globalThis, JSON, Math, Reflect, Atomics, console, process };
  for (const name of CLASSES.split(/\s+/)) {
    found[name] = globalThis[name];
    found[`${name}.prototype`] = globalThis[name].prototype;
  }
  for (const name of MODULES.split(' ')) found[name] = require(`node:${name}`);
  return Object.assign(found, {
    'util.types': require('node:util').types,
    'Script.prototype': require('node:vm').Script.prototype,
    'Session.prototype': require('node:inspector').Session.prototype,
    'EventEmitter.prototype': require('node:events').prototype,
    'Performance.prototype': getPrototypeOf(performance),
    'TypedArray.prototype': getPrototypeOf(Uint8Array.prototype),
    'ArrayIterator.prototype': getPrototypeOf([].values()),
    'MapIterator.prototype': getPrototypeOf(new Map().values()),
    'process.stdout': getPrototypeOf(process.stdout),
  });
}

/** What can be done, as `[verb, name, owner, key]`. The order is the same in each run. */
function candidates() {
  const deeds = POLLUTED.map((key) => ['pollute', `Object.prototype.${key}`, Object.prototype, key]);
  deeds.push(['swap', 'globalThis.process', globalThis, 'process']);
  const all = Object.entries(owners());
  for (const [ownerName, owner] of all) {
    for (const key of ownKeys(owner)) {
      const { value, configurable } = getOwnPropertyDescriptor(owner, key);
      if (typeof value === 'function' && configurable && key !== 'constructor')
        deeds.push(['replace', `${ownerName}.${String(key)}`, owner, key]);
    }
  }
  for (const [name, owner] of all) if (!/^(globalThis|process)$/.test(name)) deeds.push(['freeze', name, owner]);
  return deeds;
}

/** A number below 1 that depends only on the text, so that a member which one Node lacks changes no other's fate. */
function chance(text) {
  return require('node:crypto').createHash('md5').update(text).digest().readUInt32LE() / 2 ** 32;
}

/**
 * Picks `share` of the deeds by `seed`, and gives a function that does them. A double of the `spy` kind calls the
 * original, and any other throws, returns nonsense or is missing. Calls are written to the file `calls`.
 */
module.exports = function plan({ seed, share, spiesOnly }) {
  const fd = openSync('calls', 'w');
  const stackNow = runInNewContext(
    'Error.stackTraceLimit = 14; Error.prepareStackTrace = (e, s) => s.slice(4).join("\\n  "); () => "  " + new Error().stack + "\\n"',
  );
  let isQuiet = true;
  const note = (name) => {
    if (isQuiet) return;
    isQuiet = true;
    writeSync(fd, `${name}\n${stackNow()}`);
    isQuiet = false;
  };
  const doubleOf = (name, original, kind) => {
    const answer = (callOriginal) => {
      note(name);
      if (isQuiet || kind === 'spy') return callOriginal();
      if (kind === 'throws') throw `${name} is a stub`;
      return { __proto__: null };
    };
    return new TrueProxy(original, {
      __proto__: null,
      apply: (target, receiver, args) => answer(() => apply(target, receiver, args)),
      construct: (target, args, newTarget) => answer(() => construct(target, args, newTarget)),
    });
  };
  const put = (owner, key, value) =>
    defineProperty(owner, key, { __proto__: null, value, writable: true, configurable: true });

  const steps = candidates()
    .filter(([verb, name]) => chance(`${seed} ${verb} ${name}`) < share)
    .flatMap(([verb, name, owner, key]) => {
      const kinds = spiesOnly || VITAL.test(name) ? ['spy'] : ['spy', 'throws', 'nonsense', 'missing'];
      const kind = kinds[Math.floor(chance(`${seed} kind ${name}`) * kinds.length)];
      if (verb === 'freeze') return spiesOnly ? [] : () => freeze(owner);
      if (verb === 'swap') {
        const double = kind === 'spy' ? Object.create(process, { pid: { value: 7 } }) : { env: {} };
        return () => put(owner, key, double);
      }
      if (verb === 'pollute' && spiesOnly) return [];
      if (kind === 'missing' && verb === 'replace') return () => deleteProperty(owner, key);
      const double = doubleOf(name, verb === 'pollute' ? () => 'x' : owner[key], kind);
      return () => put(owner, key, double);
    });
  return () => {
    for (let index = 0; index < steps.length; index++) steps[index]();
    isQuiet = false;
  };
};
