// The debugger sends this bundle's text to a thread that has no preload.
import { closeInspector } from '../agent/node/process-hooks';
import { adoptThread, installAgent } from '../agent/startup/install';

export const adopt = (): boolean => adoptThread(closeInspector);

export const adoptAndReport = (): void => installAgent(closeInspector).messenger.hold({ type: 'started' });
