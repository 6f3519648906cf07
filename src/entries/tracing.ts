import { installedEntry } from '../support/library/installed';
import * as own from '../tracing/trace';
import { tracer } from '../tracing/tracer';

export type { Tracer } from '../tracing/tracer';

const installed = installedEntry<typeof own>('tracing');
if (!installed) tracer.reinitialize();

export const trace: typeof own.trace = (installed ?? own).trace;
