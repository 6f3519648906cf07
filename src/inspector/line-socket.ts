import type { Socket } from 'node:net';
import { ChannelConnection } from './channel-connection';

/** Reads a socket that carries one message to a line. A socket that breaks is closed like any other. */
export function onLines(socket: Socket, listener: { line(text: string): void; closed(): void }): void {
  let rest = '';
  socket.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    for (const line of lines) listener.line(line);
  });
  socket.on('error', () => socket.destroy()).on('close', () => listener.closed());
}

/** The protocol over such a socket, whose first line is a greeting. Undefined if it closes before that. */
export function greeted<Greeting>(socket: Socket): Promise<[Greeting, ChannelConnection] | undefined> {
  const connection = new ChannelConnection({ send: (text) => socket.write(`${text}\n`), close: () => socket.end() });
  let hasGreeted = false;
  return new Promise((resolve) => {
    onLines(socket, {
      line(text) {
        if (hasGreeted) return connection.deliver(text);
        hasGreeted = true;
        resolve([JSON.parse(text) as Greeting, connection]);
      },
      closed() {
        connection.hangUp();
        resolve(undefined);
      },
    });
  });
}
