import '../agent/restore-stderr';
import { preload } from '../agent/preload';

preload(__filename);
