import { tracer } from '../tracing/tracer';

export { trace } from '../tracing/trace';
export type { Tracer } from '../tracing/tracer';

tracer.reinitialize();
