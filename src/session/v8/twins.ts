// Two loads of a file are twins if they differ only in the keys of their checkpoints, and so agree at every offset.
import type { CompiledScript } from '../../sources';

const twins = new WeakMap<CompiledScript, CompiledScript>();

export function textOfTwins({ text }: CompiledScript): string {
  return text.replace(/(?<=__tsbug__\.checks\.pass\() *\d+/g, '');
}

export function pairTwins(code: CompiledScript, elder: CompiledScript): void {
  twins.set(code, elder);
}

/** The load whose syntax has been looked at already, which may be this one. */
export function elderOf(code: CompiledScript): CompiledScript {
  return twins.get(code) ?? code;
}
