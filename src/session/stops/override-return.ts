import { AGENT } from '../../protocol';
import { SessionError } from '../model/session-error';
import type { Stop } from '../model/stop';
import { isRequested } from './requested-stops';

/** Checks that the stop's return value can be replaced. The function that it gives replaces it with `$_`. */
export function overrideReturn(stop: Stop): () => Promise<void> {
  const { pause, thread } = stop;
  if (isRequested(stop) && stop.request.breakpoint) return () => thread.agent.call('requests.overrideWithLastResult');
  const frame = pause?.top;
  const owner = frame?.body?.node;
  if (!frame?.isReturning) {
    const isUnseen = frame?.body?.unseenReturns.length;
    throw new SessionError({ code: isUnseen ? 'return-unseen' : 'not-returning' });
  }
  if (owner && 'async' in owner && (owner.async || owner.generator)) {
    throw new SessionError({ code: 'return-of-suspended' });
  }
  return async () => {
    const value = await frame.peek(`${AGENT}.vars.$_`);
    if (!value) throw new SessionError({ code: 'return-not-passed' });
    await thread.connection.send('Debugger.setReturnValue', { newValue: value.argument });
  };
}
