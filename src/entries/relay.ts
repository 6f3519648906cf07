import { runSideThread } from '../embed/main-thread-channel';
import { relay } from '../embed/relay';

runSideThread(relay);
