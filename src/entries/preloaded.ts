export { preload } from '../agent/preload';
