import { BINDING } from '../../protocol';
import { programGlobal } from '../../support/program-realm';
import type { Agent } from '../agent';

declare const __tsbug__: Agent | undefined;

/** This thread's agent, whichever bundle has made it. It stays after its debugger has gone. */
export function currentAgent(): Agent | undefined {
  return typeof __tsbug__ === 'undefined' ? undefined : __tsbug__;
}

/** Whether a debugger has prepared this thread for an agent. */
export function isPrepared(): boolean {
  return BINDING in programGlobal;
}
