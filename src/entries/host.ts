import { host } from '../embed/host';
import { runSideThread } from '../embed/main-thread-channel';

runSideThread(host);
