export { type Change, patch } from './patch';
export { type Format, sourcesOf, transform } from './transform';
export { isWishedFor, type WishedBreakpoint, type Wishes } from './wishes';
