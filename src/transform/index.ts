export { type Format, isWishedFor, prepare, transform, type WishedBreakpoint, type Wishes } from './transform';
