// The debugger sends this bundle's text to a thread that has no preload.
import { adoptThread, installAgent } from '../agent/startup/install';
import { closeInspector } from '../agent/node/process-hooks';

export const adopt = (): boolean => adoptThread(closeInspector);

export const adoptAndReport = (): void => installAgent(closeInspector).messenger.hold({ type: 'started' });
