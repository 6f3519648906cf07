// The agent's hooks call the program's code, and so would show in its stack traces.
import { AGENT_SCRIPT } from '../../protocol';
import { lazy } from '../../support/lazy';
import { ownList } from '../../support/program-realm';
import { nodeInternal } from '../node/node-internals';
import { noteOrigin } from './crash-report';

type Formatter = (global: unknown, error: unknown, sites: NodeJS.CallSite[]) => unknown;

interface Bindings {
  internalBinding(name: 'errors'): { setPrepareStackTraceCallback?: (format: Formatter) => void };
}

/** Takes the agent's frames out before Node, or the program's `Error.prepareStackTrace`, sees them. */
export const hideOwnFrames = lazy(() => {
  const format = nodeInternal<{ prepareStackTraceCallback?: Formatter }>('internal/errors').prepareStackTraceCallback;
  if (!format) return;
  const errors = nodeInternal<Bindings>('internal/bootstrap/realm').internalBinding('errors');
  errors.setPrepareStackTraceCallback?.((global, error, sites) => {
    if (global !== globalThis) {
      const kept = ownList(sites).filter((site) => !site.getFileName()?.startsWith(AGENT_SCRIPT));
      // In place, as the list must stay one of the program's.
      Object.assign(sites, kept).length = kept.length;
      noteOrigin(error, sites);
    }
    return format(global, error, sites);
  });
});
