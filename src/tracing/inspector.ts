// The debugger keys with DEBUG_PREFERENCE=inspector.
import { spawn } from 'node:child_process';
import * as inspector from 'node:inspector';
import type { Socket } from 'node:net';
import { bundlePath } from '../support/bundles';
import { openInspector } from '../support/inspector-session';
import { lazy } from '../support/lazy';
import type { DebuggerOptions } from './special-keys';

export type InspectorOptions = DebuggerOptions & { postMortem: boolean };

const LOOPBACK = '127.0.0.1';

const throwWatcher = lazy(() => {
  const session = openInspector();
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

export function arm({ catchAll, interruptible, postMortem }: InspectorOptions): void {
  const watchesThrows = catchAll || postMortem;
  // With no client a pause would pass unseen, and each client that comes resets what V8 pauses for.
  if (inspector.url() === undefined) open(watchesThrows);
  if (watchesThrows) throwWatcher().post('Debugger.setPauseOnExceptions', { state: catchAll ? 'all' : 'uncaught' });
  if (interruptible) watchForCtrlC();
}

function open(waitsForClient: boolean): void {
  if (waitsForClient) console.error('Tracing: waiting for DevTools or an editor to attach.');
  inspector.open(process.debugPort, LOOPBACK);
  // Node has said that the port is taken.
  if (inspector.url() === undefined) inspector.open(0, LOOPBACK);
  if (inspector.url() === undefined) throw new Error('the inspector found no port');
  if (waitsForClient) inspector.waitForDebugger();
}
