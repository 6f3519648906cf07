export { preload } from '../agent/preload';
export { rejoin } from '../agent/lent-port';
