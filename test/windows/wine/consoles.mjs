// Wine's own pseudo-console closes at Ctrl-C. But a terminal of this system becomes a whole console, so the tests ask
// for one here. A client sends a line of JSON, and from then on keys. It gets what the terminal shows.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { NODE } from './prefix.mjs';

export async function serveConsoles({ env, work }) {
  const { spawn } = createRequire(import.meta.url)('@lydell/node-pty');
  // Other users can reach the port, and must not run commands.
  const password = randomUUID();
  const server = createServer((socket) => {
    let head = '';
    let pty;
    socket.setEncoding('utf8').on('error', () => socket.destroy());
    socket.on('close', () => pty?.kill('SIGKILL'));
    socket.on('data', (text) => {
      if (pty) return pty.write(text);
      if (!(head += text).endsWith('\n')) return;
      if (!head.startsWith(password)) return socket.destroy();
      const { args, cols, rows } = JSON.parse(head.slice(password.length));
      pty = spawn('wine', [NODE, ...args], { cwd: work, env, cols, rows });
      pty.onData((shown) => socket.write(shown));
      pty.onExit(() => socket.end());
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { address: `${server.address().port} ${password}`, close: () => server.close() };
}
