// Both servers run at once and take turns at short bursts, as this machine's speed may change within seconds.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { BIN, expect, inProject, medians } from './support/measure.mjs';

const SERVER = `const express = require('express');
const app = express().use(express.json());
app.post('/orders/:id', async (request, response) => {
  const prices = await Promise.all(request.body.items.map(async ({ price, count }) => price * count));
  response.json({ id: request.params.id, sum: prices.reduce((sum, price) => sum + price, 0) });
});
const server = app.listen(0, '127.0.0.1', () => console.log('port', server.address().port));
`;

const BODY = JSON.stringify({ items: Array.from({ length: 10 }, (_, price) => ({ price, count: 2 })) });
const REQUEST = `POST /orders/7 HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: ${BODY.length}\r\n\r\n${BODY}`;
const CONNECTIONS = 16;
const BURST = 500;

async function start({ folder, env }, args) {
  const child = spawn(process.execPath, args, { cwd: folder, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const announcement = /^port (\d+)\n/m;
  let output = '';
  while (!announcement.test(output)) output += await once(child.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  return { child, port: Number(expect(announcement, output)), ms: 0 };
}

/** Raw sockets, so that the server and not its client sets the pace. */
async function burst(server) {
  const began = performance.now();
  let [sent, answered] = [0, 0];
  const converse = () => {
    const socket = connect(server.port, '127.0.0.1').setTimeout(60_000, () => socket.destroy());
    const next = () => (sent++ < BURST ? socket.write(REQUEST) : socket.end());
    socket.on('connect', next).on('data', (data) => data.includes('"sum":90}') && (answered++, next()));
    return once(socket, 'close');
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, converse));
  if (answered !== BURST) throw new Error(`Only ${answered} of ${BURST} requests were answered.`);
  server.ms += performance.now() - began;
}

async function serveBoth(project, bursts) {
  const servers = [];
  try {
    for (const args of [[BIN, '-e', 'continue', 'server.js'], ['server.js']]) servers.push(await start(project, args));
    for (let done = 0; done < bursts; done++) for (const server of servers) await burst(server);
    return { ours: servers[0].ms, peer: servers[1].ms };
  } finally {
    await Promise.all(servers.map(({ child }) => (child.kill(), once(child, 'exit'))));
  }
}

export default function ({ quick }) {
  return inProject({ 'server.js': SERVER }, async (project) => {
    const [times] = await medians(quick ? 1 : 5, [() => serveBoth(project, quick ? 20 : 60)]);
    return [{ work: 'an Express server under load', ...times, peerName: 'node', unit: 'ms', target: 1.15 }];
  });
}
