// A process has one inspector port, and under `tsbug FILE` the debugger has taken it.
import type * as Inspector from 'node:inspector';
import { BUNDLE_FOLDER, bundlePath } from '../../support/bundles';
import { REALM } from '../../support/program-realm';
import type { Agent } from '../agent';
import { blockUntil, SideThread, startSideThread } from '../link/side-thread';
import { intercept } from '../node/intercept';
import { nodeInternal } from '../node/node-internals';
import { greetingOfProcess, type RelayTask } from './greeting';
import { adoptThread } from './install';

const DEFAULT_PORT = 9229;

let relay: SideThread | undefined;

/** To the program no port is open. If it opens one, the debugger gives way, and goes on over its private socket. */
export function lendPort(agent: Agent): void {
  const inspector = nodeInternal<typeof Inspector>('inspector');
  const isTaken = (): boolean => agent.messenger.isOpen && !relay;
  for (const name of ['url', 'close'] as const) intercept(inspector, name, (call) => (isTaken() ? undefined : call()));
  intercept(inspector, 'open', (open) => {
    if (!isTaken() || agent.evaluator.isBusy) return open();
    giveWay(agent);
    const opened = open();
    // A step ends with its connection.
    if (agent.afterMove?.isStepping) agent.requests.stop({ folder: BUNDLE_FOLDER }, undefined);
    return opened;
  });
}

/** The debugger calls this when it has come back. */
export function rejoin(): boolean {
  return adoptThread(() => relay?.letGo());
}

function giveWay(agent: Agent): void {
  agent.messenger.send({ type: 'moving' });
  blockUntil(() => !agent.messenger.isOpen);
  process.debugPort = DEFAULT_PORT;
  const greeting = greetingOfProcess(`${REALM}.load(${JSON.stringify(bundlePath('preloaded'))}).rejoin()`);
  const task: RelayTask = { socket: agent.offspring.socket, listens: false, greeting };
  const started = (relay = new SideThread(startSideThread('relay', task)));
  blockUntil(() => agent.afterMove !== undefined || started.hasEnded);
}
