// What the library's calls do, in whichever thread makes them.
import { pathToFileURL } from 'node:url';
import { isMainThread, parentPort } from 'node:worker_threads';
import { type Agent, blockUntil, currentAgent, hasInspector, trapInterrupts } from '../agent';
import { BUNDLE_FOLDER, bundlePath } from '../support/bundles';
import { lazy } from '../support/lazy';
import { type Arming, type Call, type Embed, isTurnedOff } from '../support/library/embed-api';
import { writeUnlessHungUp } from '../terminal';
import { stopInOtherDebugger } from './other-debugger';
import { chooseSeat, type Seat } from './seat';
import { summon } from './summon';

const canDebug = lazy(hasInspector);
const seat = lazy(chooseSeat);
const sayWhyNot = lazy(() => {
  const chosen = seat();
  const cause = chosen.kind === 'nobody' && chosen.isCi ? 'CI is set' : 'there is no terminal';
  writeUnlessHungUp(
    2,
    `*** byebug() was ignored: ${cause}. TSBUG=wait waits for "tsbug attach"; TSBUG=off hides this.\n`,
  );
});
const swallowInterrupts = lazy(() => trapInterrupts(() => currentAgent()?.messenger.isOpen === true));

export const requestStop: Embed['requestStop'] = ({ context, ...request }: Call) => {
  const hasCommands = request.commands !== undefined;
  let agent = attendingAgent();
  if (!agent && !canDebug()) throw new Error('this process has no inspector');
  if (!agent && stopInOtherDebugger()) return undefined;
  if (!agent && seat().kind === 'nobody' && !hasCommands) return void sayWhyNot();
  agent ??= summonTo(seat());
  if (!agent || agent.requests.filter === 'none') return undefined;
  if (agent.requests.filter === 'commands' && !hasCommands) return void sayWhyNot();
  return agent.requests.stop({ ...request, folder: BUNDLE_FOLDER }, context);
};

export function armDebugger(arming: Arming): void {
  // The thread that Node runs loader hooks in has none of the user's code.
  if (isTurnedOff() || (!isMainThread && !parentPort)) return;
  if (arming.failures && !attendingAgent()) passOnToChildren('failures');
  if (!canDebug()) return;
  const agent = attendingAgent() ?? summonTo(seat());
  if (!agent || !(arming.catchAll || arming.interruptible || arming.failures)) return;
  agent.messenger.hold({ type: 'armed', ...arming });
  if (arming.interruptible && seat().kind === 'terminal') swallowInterrupts();
}

/** A runner starts its workers with flags of its own, but with this process's environment. */
function passOnToChildren(entry: string): void {
  const option = `--import ${pathToFileURL(bundlePath(entry)).href}`;
  const { NODE_OPTIONS: options = '' } = process.env;
  if (!options.includes(option)) process.env.NODE_OPTIONS = `${options} ${option}`.trim();
}

function summonTo(chosen: Seat): Agent | undefined {
  summon(chosen, () => currentAgent()?.requests.filter !== undefined);
  return attendingAgent();
}

/** The agent, if a debugger has this thread. */
function attendingAgent(): Agent | undefined {
  const agent = currentAgent();
  const isAttended = (): boolean => agent?.messenger.isOpen === true;
  if (agent?.requests.filter === undefined) blockUntil(() => !isAttended() || agent?.requests.filter !== undefined);
  return isAttended() ? agent : undefined;
}
