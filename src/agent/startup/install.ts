import { runInThisContext } from 'node:vm';
import { AGENT, AGENT_SCRIPT, BINDING } from '../../protocol';
import { programGlobal, REALM, type Realm, realm, withoutStubs } from '../../support/program-realm';
import { Agent } from '../agent';
import type { Binding } from '../link/messenger';
import { nodeInternal } from '../node/node-internals';
import { currentAgent } from './current-agent';

/** The event of `process` by which the debug log learns that a debugger has come to a running program. */
const ATTACHED = 'tsbug:attached';

/** Installs the agent in a prepared thread. `letGo` disconnects the debugger as the process ends. */
export function installAgent(letGo: () => void): Agent {
  const binding = Reflect.get(programGlobal, BINDING) as Binding;
  Reflect.deleteProperty(programGlobal, BINDING);
  const agent = currentAgent() ?? createAgent();
  agent.join(binding, letGo);
  return agent;
}

/** As `installAgent`, in a thread that is running already. False if another debugger has it. */
export function adoptThread(letGo: () => void): boolean {
  if (currentAgent()?.messenger.isOpen) return false;
  installAgent(letGo);
  (process as NodeJS.EventEmitter).emit(ATTACHED);
  return true;
}

function createAgent(): Agent {
  const agent = new Agent();
  prepareAsyncStacks();
  const shared = realm as Realm;
  shared.door = agent;
  // As a constant, it lets V8's optimiser drop the bells and the checkpoints for as long as they are off.
  runInThisContext(`const ${AGENT} = ${REALM}.door;`, AGENT_SCRIPT);
  shared.door = undefined;
  Object.assign(globalThis, { [AGENT]: agent });
  return agent;
}

/** Node makes its hook for async stacks at the first use, with the program's `createHook`, and aborts if that fails. */
function prepareAsyncStacks(): void {
  if (nodeInternal<{ initHooksExist(): boolean }>('internal/async_hooks').initHooksExist()) return;
  withoutStubs(() => nodeInternal<{ disable(): void }>('internal/inspector_async_hook').disable());
}
