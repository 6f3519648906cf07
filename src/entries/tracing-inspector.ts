export { armInspector } from '../tracing/inspector';
