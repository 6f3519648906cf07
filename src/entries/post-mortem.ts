import { loadBundle } from '../support/bundles';
import type * as Embed from './embed';

loadBundle<typeof Embed>('embed').armDebugger({ catchAll: false, interruptible: false });
