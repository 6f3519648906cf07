// Every Node process of a command loads this, so it holds nothing that an old Node could not parse.
import { FOLLOW_VARIABLE } from '../protocol/messages';
import { loadBundle } from '../support/bundles';
import { noteUnfollowed } from '../support/unfollowed';

delete require.cache[__filename];
const { version, argv, env, features } = process;
if ('getBuiltinModule' in process && features.inspector) loadBundle('preload');
else {
  const lack = features.inspector ? `its Node is ${version}` : 'its Node has no inspector';
  noteUnfollowed(env[FOLLOW_VARIABLE], argv.join(' '), `${lack}. Run it with Node 20.19 or later.`);
}
