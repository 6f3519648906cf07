// Every Node process of a command loads this, so it holds nothing that an old Node could not parse.
import { loadBundle } from '../support/bundles';

delete require.cache[__filename];
if ('getBuiltinModule' in process && process.features.inspector) loadBundle('preload');
