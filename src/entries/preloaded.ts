export { preload } from '../agent/startup/preload';
export { rejoin } from '../agent/startup/lent-port';
