// Takes what the load-time transform added out of the text of the program's functions.
import { CLOSE, findInsertions, OPEN, withoutInsertions } from '../../sources';
import { lazy } from '../../support/lazy';
import { programBuiltIn } from '../../support/program-realm';

/** Programs print, compare and send the source of their functions. */
export const hideFromToString = lazy(() => {
  const { prototype } = programBuiltIn('Function');
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called with its receiver below
  const original = prototype.toString;
  const replacement: typeof original = new Proxy(original, {
    apply: (_target, receiver: unknown) =>
      asWritten(Reflect.apply(original, receiver === replacement ? original : receiver, [])),
  });
  // This fails if the program has frozen its built-ins.
  Reflect.set(prototype, 'toString', replacement);
});

/** An arrow may end with a bracket that was added, and so in the middle of an insertion. */
function asWritten(text: string): string {
  const isCut = text.includes(OPEN, findInsertions(text).at(-1)?.end);
  return withoutInsertions(isCut ? text + CLOSE : text);
}
