import type { Evaluator } from '../evaluator';
import type { Messenger } from '../messenger';
import type { ProbeHooks } from '../probe-hooks';

/** The agent's part of `watch`, `tracevar` and `record`. */
export class Observer {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly probes: ProbeHooks,
    private readonly messenger: Messenger,
  ) {}
}
