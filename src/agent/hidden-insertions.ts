// Takes what the load-time transform added out of the places where the program's source is shown.
import { withoutInsertions } from '../sources/insertions';
import { lazy } from '../support/lazy';
import { programBuiltIn } from '../support/program-realm';
import { nodeInternal } from './node-internals';

type Enhancer = (error: Record<symbol, unknown>) => string;

interface Bindings {
  internalBinding(name: 'errors'): { setEnhanceStackForFatalException?: (before: Enhancer, after: Enhancer) => void };
  internalBinding(name: 'util'): { privateSymbols?: { arrow_message_private_symbol?: symbol } };
}

/** Programs print, compare and send the source of their functions. */
export const hideFromToString = lazy(() => {
  const { prototype } = programBuiltIn('Function');
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called with its receiver below
  const original = prototype.toString;
  const replacement: typeof original = new Proxy(original, {
    apply: (_target, receiver: unknown) =>
      withoutInsertions(Reflect.apply(original, receiver === replacement ? original : receiver, [])),
  });
  // This fails if the program has frozen its built-ins.
  Reflect.set(prototype, 'toString', replacement);
});

/** Node prints the line of a fatal error, and a checkpoint may be at the end of it. */
export const hideFromCrashReport = lazy(() => {
  const realm = nodeInternal<Bindings>('internal/bootstrap/realm');
  const line = realm.internalBinding('util').privateSymbols?.arrow_message_private_symbol;
  const { fatalExceptionStackEnhancers: enhancers } = nodeInternal<{
    fatalExceptionStackEnhancers?: { beforeInspector: Enhancer; afterInspector: Enhancer };
  }>('internal/errors');
  if (!line || !enhancers) return;
  const beforeInspector: Enhancer = (error) => {
    const shown = error[line];
    if (typeof shown === 'string') error[line] = withoutInsertions(shown);
    return enhancers.beforeInspector(error);
  };
  realm.internalBinding('errors').setEnhanceStackForFatalException?.(beforeInspector, enhancers.afterInspector);
});
