// The debugger keys with DEBUG_PREFERENCE=inspector.
import { spawn } from 'node:child_process';
import * as inspector from 'node:inspector';
import type { Socket } from 'node:net';
import { bundlePath } from '../support/bundles';
import { lazy } from '../support/lazy';
import type { DebuggerOptions } from './special-keys';

const LOOPBACK = '127.0.0.1';

/** Waits for a client first: with none, a pause would pass unseen, and each one resets what V8 pauses for. */
const throwWatcher = lazy(() => {
  console.error('Tracing: waiting for DevTools or an editor to attach.');
  inspector.waitForDebugger();
  const session = new inspector.Session();
  session.connect();
  session.post('Debugger.enable');
  // What it asks V8 to pause for still holds for the client. Node would lose a resume while this one heard of a pause.
  session.post('Debugger.setSkipAllPauses', { skip: true });
  // V8 passes over only what every session wants passed over. This one leaves the choice to the client.
  session.post('Debugger.setBlackboxPatterns', { patterns: ['.'] });
  return session;
});

/** A busy loop runs no signal handler. The terminal sends Ctrl-C to this child too, which asks for the pause. */
const watchForCtrlC = lazy(() => {
  const ignore = (): void => undefined;
  const giveUp = (): void => void process.off('SIGINT', ignore);
  const child = spawn(process.execPath, [bundlePath('tracing-interrupt')], {
    stdio: ['pipe', 'ignore', 'inherit'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  process.on('SIGINT', ignore);
  child.on('exit', giveUp).on('error', giveUp).unref();
  // Not an argument, which other users could read.
  child.stdin.on('error', giveUp).write(`${inspector.url()}\n`);
  (child.stdin as Socket).unref();
});

export function armInspector({ catchAll, interruptible, postMortem }: DebuggerOptions & { postMortem: boolean }): void {
  // Node says so itself if the usual port is taken.
  for (const port of [process.debugPort, 0]) if (inspector.url() === undefined) inspector.open(port, LOOPBACK);
  if (inspector.url() === undefined) throw new Error('the inspector found no port');
  if (catchAll || postMortem) {
    throwWatcher().post('Debugger.setPauseOnExceptions', { state: catchAll ? 'all' : 'uncaught' });
  }
  if (interruptible) watchForCtrlC();
}
