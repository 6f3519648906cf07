// The heavy parts are bundles of their own, loaded when a call first needs them.
import { loadBundle } from '../support/bundles';
import { lazy } from '../support/lazy';
import type * as Render from './render';
import type { Caller } from './scope/caller';

export const rendering = lazy(() => loadBundle<typeof Render>('debuglog-render'));

export const caller = lazy(() => loadBundle<{ caller: Caller }>('debuglog-scope').caller);
