// `tsbug dap` beside vscode-js-debug, whose DAP server JS_DEBUG names. It is no dependency, so without that there is no peer.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { BIN, inProject, median, medians } from './support/measure.mjs';

const PROGRAM = `let sum: number = 0;
for (let i = 0; i < 1e6; i++) {
  sum += i;
  sum %= 1000;
}
console.log(sum);
`;
const [LINE, STEPS, PAUSE_MS, PATIENCE_MS] = [3, 10, 100, 20_000];

class Client extends DebugClient {
  constructor(readable, writable) {
    super('', '', '');
    this.connect(readable, writable);
  }

  /** js-debug asks the editor to start a second session for the process, and the client knows no such request. */
  dispatch(body) {
    const message = JSON.parse(body);
    if (message.type !== 'request') return super.dispatch(body);
    const reply = JSON.stringify({
      type: 'response',
      seq: 0,
      request_seq: message.seq,
      command: message.command,
      success: true,
    });
    this.outputStream.write(`Content-Length: ${reply.length}\r\n\r\n${reply}`);
    this.emit(message.command, message);
  }

  async launchTo(path, fields) {
    const configured = once(this, 'initialized').then(async () => {
      await this.send('setBreakpoints', { source: { path }, breakpoints: [{ line: LINE }] });
      await this.send('configurationDone');
    });
    await this.send('initialize', {
      adapterID: 'pwa-node',
      linesStartAt1: true,
      columnsStartAt1: true,
      supportsStartDebuggingRequest: true,
    });
    await Promise.all([this.send('launch', fields), configured]);
  }

  /** Until the editor knows the line to show. */
  async shown(stopped) {
    const [{ body }] = await stopped;
    const trace = await this.send('stackTrace', { threadId: body.threadId, levels: 1 });
    return { threadId: body.threadId, line: trace.body.stackFrames[0].line };
  }
}

async function measure(project, args, reach) {
  const path = join(project.folder, 'main.ts');
  const began = performance.now();
  const adapter = spawn(process.execPath, args, {
    cwd: project.folder,
    env: project.env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const session = async () => {
    const { client, stopped, first = client } = await reach(adapter, path);
    const { threadId, line } = await client.shown(stopped);
    const launch = performance.now() - began;
    if (line !== LINE) throw new Error(`It has stopped at line ${line}.`);
    await client.send('setBreakpoints', { source: { path }, breakpoints: [] });
    const step = () => Promise.all([client.shown(once(client, 'stopped')), client.send('next', { threadId })]);
    const steps = [];
    while (steps.length < STEPS) {
      await delay(PAUSE_MS);
      const from = performance.now();
      await step();
      steps.push(performance.now() - from);
    }
    const inARow = performance.now();
    for (let done = 0; done < STEPS; done++) await step();
    const backToBack = (performance.now() - inARow) / STEPS;
    const farewells = [...new Set([client, first])].map((each) => each.send('disconnect', { terminateDebuggee: true }));
    // js-debug ends the program, but may never answer.
    await Promise.race([Promise.allSettled(farewells), delay(1000)]);
    return { launch, step: median(steps), backToBack };
  };
  const stalled = delay(PATIENCE_MS, undefined, { ref: false }).then(() => ({ hasStalled: true }));
  try {
    const result = await Promise.race([session(), stalled]);
    if (result.hasStalled) throw new Error(`${args[0]} has stalled.`);
    return result;
  } finally {
    if (adapter.kill()) await once(adapter, 'exit');
  }
}

async function reachOurs({ stdout, stdin }, program) {
  const client = new Client(stdout, stdin);
  const stopped = once(client, 'stopped');
  await client.launchTo(program, { program });
  return { client, stopped };
}

const reachPeer = (socketPath, cwd) => async (adapter, program) => {
  await once(adapter.stdout, 'data');
  const open = () => {
    const socket = connect(socketPath).on('error', () => socket.destroy());
    return new Client(socket, socket);
  };
  const first = open();
  const asked = once(first, 'startDebugging');
  await first.launchTo(program, {
    type: 'pwa-node',
    request: 'launch',
    program,
    cwd,
    runtimeArgs: ['--import', 'tsx'],
  });
  const [[request], client] = [await asked, open()];
  const stopped = once(client, 'stopped');
  // The thread of tsx's loader waits for a session of its own.
  client.on('startDebugging', (worker) => open().launchTo(program, worker.arguments.configuration));
  await client.launchTo(program, request.arguments.configuration);
  return { first, client, stopped };
};

export default function ({ quick }) {
  const server = process.env.JS_DEBUG;
  return inProject({ 'main.ts': PROGRAM }, async (project) => {
    const socket = join(project.folder, 'socket');
    const measurePeer = () => {
      rmSync(socket, { force: true });
      return measure(project, [server, socket], reachPeer(socket, project.folder));
    };
    const sides = [() => measure(project, [BIN, 'dap'], reachOurs), server && measurePeer];
    // These fill the caches. tsx writes none in a program that is ended at a stop.
    project.tsbug(['main.ts'], ['continue']);
    await medians(1, sides);
    const [ours, peer] = await medians(quick ? 3 : 9, sides);
    const row = (work, key, target) => ({
      work,
      ours: ours[key],
      peer: peer?.[key],
      peerName: 'js-debug with tsx',
      unit: 'ms',
      target,
    });
    return [
      row('an editor: launch to a breakpoint in TypeScript', 'launch', 0.33),
      row('an editor: one next after a pause, to the new line', 'step', 0.05),
      row('an editor: steps back to back, each', 'backToBack', 0.05),
    ];
  });
}
