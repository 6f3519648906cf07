export { type Change, patch } from './patch';
export { type Format, isWishedFor, prepare, transform, type WishedBreakpoint, type Wishes } from './transform';
