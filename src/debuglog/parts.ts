// The heavy parts are bundles of their own, loaded when a call first needs them.
import { messageOf } from '../support/errors';
import { lazy } from '../support/lazy';
import { hasParts, loadPart } from '../support/library/installed';
import { plainFormat } from '../support/library/plain-format';
import type * as Render from './render';
import type { Caller } from './scope/caller';

type Rendering = typeof Render;
type Looking = Pick<Caller, keyof Caller>;

export const rendering = lazy(() => (hasParts ? loadPart<Rendering>('debuglog-render') : plainRendering));

export const caller = lazy(() => (hasParts ? loadPart<{ caller: Looking }>('debuglog-scope').caller : blindCaller));

// These two stand in for the parts in a bundle that runs where tsbug is not installed, or in a browser.
const plainRendering: Rendering = {
  describeThrown: messageOf,
  render: (value) => (typeof value === 'string' ? value : plainFormat(value)),
  problemWith: (expression) =>
    /^(string|function)$/.test(typeof expression)
      ? undefined
      : `it takes an expression, not ${plainFormat(expression)}`,
  traceEntry(traced) {
    if ('value' in traced) return `${traced.label} == ${plainFormat(traced.value)}`;
    return `${traced.label} ${'thrown' in traced ? `threw ${messageOf(traced.thrown)}` : traced.refusal}`;
  },
  diffEntry: (before, after) => `diff: ${plainFormat(before)} -> ${plainFormat(after)}`,
};

const blindCaller: Looking = {
  tap: () => undefined,
  quietly: (work) => work(),
  evaluate: (label) => ({
    label,
    refusal: `was not evaluated: that needs Node.js, with tsbug installed. Use trace(() => ${label})`,
  }),
  labelOf: (passed) => String(passed).replace(/^\(\) ?=> ?/, ''),
};
