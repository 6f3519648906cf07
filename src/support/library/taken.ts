// For the little that runs with the program's built-ins after the program has begun: they are taken as tsbug is imported.
/* eslint-disable @typescript-eslint/unbound-method -- each is given its receiver */
const { apply } = Reflect;
const { exec } = RegExp.prototype;
const { toString } = Function.prototype;

export const toText = String;

/** The first part of the text that fits. */
export function firstMatch(pattern: RegExp, text: string): string | undefined {
  return apply(exec, pattern, [text])?.[0];
}

export function sourceOf(fn: unknown): string {
  return apply<unknown, [], string>(toString, fn, []);
}
