export { type Format, prepare, transform, type WishedBreakpoint, type Wishes } from './transform';
