import type { HostTask } from '../embed/host';
import { runSideThread } from '../embed/main-thread-channel';
import { loadCompiled } from '../support/compiled-bundle';
import type * as Hosted from './hosted';

runSideThread<HostTask>((task) => {
  const { exports, keep } = loadCompiled<typeof Hosted>('hosted');
  exports.host(task, keep);
});
