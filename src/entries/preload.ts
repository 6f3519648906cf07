import { preload } from '../agent/preload';

preload(__filename);
