// Node's report of a fatal error starts with the line that threw it. This keeps that line as a plain run has it.
import { readFileSync } from 'node:fs';
import { pathOfUrl, withoutInsertions } from '../../sources';
import { codeOf } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { ownList } from '../../support/program-realm';
import { nodeInternal } from '../node/node-internals';

type Enhancer = (error: Record<symbol, unknown>) => string;

interface Bindings {
  internalBinding(name: 'errors'): { setEnhanceStackForFatalException?: (before: Enhancer, after: Enhancer) => void };
  internalBinding(name: 'util'): { privateSymbols?: { arrow_message_private_symbol?: symbol } };
}

interface Origin {
  url: string;
  line: number;
  column: number;
}

const IN_NODES_HANDLER = /^node:.*\n.*triggerUncaughtException\(/;

const origins = new WeakMap<object, Origin>();

/**
 * For a rejection, V8 takes the line from the error's frames, which it drops when it writes `stack`. A debugger makes it
 * write that at the throw. So call this as a stack is written.
 */
export function noteOrigin(error: unknown, sites: NodeJS.CallSite[]): void {
  const site = ownList(sites).find((each) => each.getLineNumber() !== null);
  const [url, line, column] = [site?.getFileName(), site?.getLineNumber(), site?.getColumnNumber()];
  if (url && line && column && Object(error) === error) origins.set(error as object, { url, line, column });
}

export const mendCrashReport = lazy(() => {
  const realm = nodeInternal<Bindings>('internal/bootstrap/realm');
  const key = realm.internalBinding('util').privateSymbols?.arrow_message_private_symbol;
  const { fatalExceptionStackEnhancers: enhancers } = nodeInternal<{
    fatalExceptionStackEnhancers?: { beforeInspector: Enhancer; afterInspector: Enhancer };
  }>('internal/errors');
  if (!key || !enhancers) return;
  const beforeInspector: Enhancer = (error) => {
    const [shown, origin] = [error[key], origins.get(error)];
    if (typeof shown === 'string')
      error[key] = (origin && IN_NODES_HANDLER.test(shown) && pointerAt(origin)) || withoutInsertions(shown);
    return enhancers.beforeInspector(error);
  };
  realm.internalBinding('errors').setEnhanceStackForFatalException?.(beforeInspector, enhancers.afterInspector);
});

function pointerAt({ url, line, column }: Origin): string | undefined {
  // The position is in code that a loader has made.
  if (process.sourceMapsEnabled) return undefined;
  try {
    const text = readFileSync(pathOfUrl(url), 'utf8').split(/\r?\n/)[line - 1];
    return text && `${url}:${line}\n${text}\n${text.slice(0, column - 1).replace(/[^\t]/g, ' ')}^\n`;
  } catch (error) {
    if (codeOf(error)) return undefined;
    throw error;
  }
}
