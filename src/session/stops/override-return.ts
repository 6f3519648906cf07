import { AGENT } from '../../protocol/messages';
import { UserError } from '../../support/errors';
import { isRequested } from './requested-stops';
import type { Stop } from '../model/stop';

/** Checks that the stop's return value can be replaced. The function that it gives replaces it with `$_`. */
export function overrideReturn(stop: Stop): () => Promise<void> {
  const { pause, thread } = stop;
  if (isRequested(stop) && stop.request.breakpoint) return () => thread.agent.call('requests.overrideWithLastResult');
  const frame = pause?.top;
  const owner = frame?.body?.node;
  if (!frame?.isReturning) {
    const isUnseen = frame?.body?.unseenReturns.length;
    throw new UserError(
      isUnseen
        ? 'V8 cannot replace a return that leaves through finally or for…of.'
        : 'return works inside breakpoint(), or after "finish 0".',
    );
  }
  if (owner && 'async' in owner && (owner.async || owner.generator)) {
    throw new UserError('V8 cannot replace the return value of an async function or a generator.');
  }
  return async () => {
    const value = await frame.peek(`${AGENT}.vars.$_`);
    if (!value) throw new UserError('The value could not be passed to V8.');
    await thread.connection.send('Debugger.setReturnValue', { newValue: value.argument });
  };
}
