import { once } from 'node:events';
import { createInterface } from 'node:readline';
import connect from 'chrome-remote-interface';
import { messageOf } from '../support/errors';

/** Runs in a child of the traced program, which sends its inspector's URL. Pauses that program at each Ctrl-C. */
export async function pauseParentOnCtrlC(): Promise<void> {
  const parent = process.ppid;
  const lines = createInterface({ input: process.stdin }).on('close', () => process.exit());
  const [url] = (await once(lines, 'line')) as [string];
  let isPausing = false;
  process.on('SIGINT', () => {
    if (isPausing) return void process.kill(parent, 'SIGTERM');
    isPausing = true;
    pauseUntilResumed(url)
      .catch((error: unknown) => console.error('%s', `Tracing: cannot pause the program: ${messageOf(error)}`))
      .finally(() => (isPausing = false));
  });
  console.error('Tracing: Ctrl-C pauses the program.');
}

/** Node stays paused only while some client is connected, so this one stays until the user's has resumed. */
async function pauseUntilResumed(url: string): Promise<void> {
  const client = await connect({ target: url, local: true });
  try {
    const resumed = new Promise((resolve) => client.on('Debugger.resumed', resolve));
    const ended = new Promise((resolve) => client.on('NodeRuntime.waitingForDisconnect', resolve));
    // The types know only Chrome's part of the protocol.
    const untyped = client as unknown as { send(method: string, params: object): Promise<unknown> };
    await untyped.send('NodeRuntime.notifyWhenWaitingForDisconnect', { enabled: true });
    await client.send('Debugger.enable');
    await client.send('Debugger.pause');
    console.error('Tracing: paused. Go on in DevTools or an editor, or press Ctrl-C again to end the program.');
    await Promise.race([resumed, ended]);
  } finally {
    await client.close();
  }
}
