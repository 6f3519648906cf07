// Brings the agent into a thread that has no preload.
import { readFileSync } from 'node:fs';
import { realmEntryCode, TRUE_PROCESS } from '../../realm';
import { bundlePath } from '../../support/bundles';
import { lazy } from '../../support/lazy';
import { withSlashes } from '../../support/platform/paths';
import { SessionError } from '../model/session-error';
import { callCode, codeFor, raw, valueOf } from '../v8/agent-handle';
import type { Thread } from '../v8/thread';

/**
 * Code for a function that installs the agent, given Node's `process`. In a thread that waits to start, loading most of
 * Node's modules would abort the process, so there it waits until Node sets up its module loader.
 */
const installerCode = lazy(() => {
  // The thread may be on a system to which a backslash is a letter.
  const path = withSlashes(bundlePath('agent'));
  return `((node) => {
    const load = () => ${realmEntryCode()}(node).run(${JSON.stringify(readFileSync(path, 'utf8'))}, ${JSON.stringify(path)});
    if ('ppid' in node) return load().adopt();
    const Module = node.getBuiltinModule('module');
    const { _initPaths } = Module;
    Module._initPaths = () => {
      (Module._initPaths = _initPaths)();
      load().adoptAndReport();
    };
    return 'later';
  })`;
});

/** Resolves to `later` if the agent will report by itself. Throws a SessionError if the thread cannot be debugged. */
export async function adopt(thread: Thread): Promise<true | 'later'> {
  const { installer } = thread.link;
  const install = (): Promise<unknown> =>
    installer === undefined ? sendAgent(thread) : thread.agent.evaluate(installer);
  let outcome = await install();
  if (!outcome) {
    if (await isDeserted(thread)) await thread.agent.call('agent.desert', false);
    // Also if it is not deserted now: the agent may have noticed by itself in between.
    outcome = await install();
  }
  if (!outcome) throw new SessionError({ code: 'debugged-already' });
  return outcome as true | 'later';
}

/** Whether the debugger that the agent answers to has gone without a word. */
async function isDeserted({ connection }: Thread): Promise<boolean> {
  let isPaused = false;
  connection.on('Debugger.paused', () => (isPaused = true));
  await connection.send('Debugger.enable', { maxScriptsCacheSize: 0 });
  const expression = callCode('presence.isDeserted');
  return valueOf(await connection.send('Runtime.evaluate', { expression })) === true && !isPaused;
}

async function sendAgent({ agent }: Thread): Promise<unknown> {
  // Node makes the console's `require` with the program's `path`, so that is asked for only if the global will not do.
  const includeCommandLineAPI = (await agent.evaluate(`!${TRUE_PROCESS}?.getBuiltinModule`)) === true;
  const evaluate = (code: string): Promise<unknown> => agent.evaluate(code, undefined, { includeCommandLineAPI });
  const version = `((node) => (node.getBuiltinModule ? '' : node.version))(${TRUE_PROCESS})`;
  const oldVersion = includeCommandLineAPI && ((await evaluate(version)) as string);
  if (oldVersion) throw new SessionError({ code: 'old-node', version: oldVersion });
  return evaluate(`${installerCode()}(${TRUE_PROCESS})`);
}

/** Has V8 evaluate `condition` whenever the function is called. It leaves no trace in stacks, and ends with the session. */
async function onCall({ connection }: Thread, expression: string, condition: string): Promise<void> {
  const reply = await connection.send('Runtime.evaluate', { expression, silent: true, disableBreaks: true });
  valueOf(reply);
  await connection.send('Debugger.setBreakpointOnFunctionCall', { objectId: reply.result.objectId ?? '', condition });
}

/** From now on, the processes that the thread starts load the preload. */
export async function followOffspring(thread: Thread, socket: string): Promise<void> {
  const hook = (way: 'spawn' | 'spawnSync'): Promise<void> =>
    onCall(
      thread,
      callCode('offspring.starter', way),
      `options = ${callCode('offspring.processOptions', raw('options'))}, false`,
    );
  await Promise.all([thread.agent.call('offspring.followAt', socket), hook('spawn'), hook('spawnSync')]);
}

/** From now on, the agent notices if the connection drops. */
export async function showPresence(thread: Thread): Promise<void> {
  await onCall(thread, codeFor('presence.call'), callCode('presence.answer'));
  await thread.agent.call('presence.watch', thread.link.closesInspector === true);
}
