import { rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import type { RelayTask, SideData } from '../agent';
import { onLines } from '../inspector';
import { writeAll } from '../support/write-all';
import { MainThreadChannel } from './main-thread-channel';

/** Runs in a side thread: passes the protocol between a debugger's private socket and the main thread. */
export function relay(task: SideData<RelayTask>): void {
  if (!task.listens) {
    // A debugger that has gone meanwhile leaves the program to run alone.
    const socket: Socket = connect(task.socket, () => serve(socket, task)).on('error', () => socket.destroy());
    return;
  }
  rmSync(task.socket, { force: true });
  const server = createServer((socket) => {
    server.close();
    serve(socket, task);
  });
  server.on('error', (error) => writeAll(2, `*** byebug() cannot wait for a debugger: ${error.message}\n`));
  server.listen(task.socket, () =>
    writeAll(2, `byebug() is waiting. In another terminal, run: tsbug attach ${process.pid}\n`),
  );
}

function serve(socket: Socket, { ended, greeting }: SideData<RelayTask>): void {
  const send = (text: string): void => void socket.write(`${text}\n`);
  const channel = new MainThreadChannel(ended, { message: send, closing: () => socket.end() });
  send(JSON.stringify(greeting));
  onLines(socket, { line: (text) => channel.send(text), closed: () => channel.close() });
}
