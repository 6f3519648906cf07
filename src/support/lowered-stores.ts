// Compiled for ES5, a derived class has its instance in a variable.
const THIS = String.raw`(?:this|_this\d*)`;

/**
 * Where compiled code fills the WeakMap that stands for a #private field: `store.set(this, …)` from tsc, and
 * `helper(this, store, …)` from the others. The groups are tsc's store, or else the helper and its store.
 */
export const STORE_FILLED = String.raw`(?<![\w$.])([\w$]+)\.set\(${THIS},|(?<![\w$.])(\(0, ?[\w$.]+\)|[\w$.]+)\(${THIS}, ?([\w$]+)(?=[,)])`;
