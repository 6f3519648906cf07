import { rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { RelayTask, SideData } from '../agent';
import { onLines } from '../inspector';
import { messageOf } from '../support/errors';
import { connectTo, listenAt } from '../support/platform/channels';
import { writeAll } from '../support/write-all';
import { MainThreadChannel } from './main-thread-channel';

/** Runs in a side thread: passes the protocol between a debugger's private socket and the main thread. */
export function relay(task: SideData<RelayTask>): void {
  // A debugger that has gone meanwhile leaves the program to run alone.
  if (!task.listens) return void connectTo(task.socket).then((socket) => socket && serve(socket, task));
  rmSync(task.socket, { force: true });
  const listening = listenAt(task.socket, (socket) => {
    void listening.then((stop) => stop());
    serve(socket, task);
  });
  listening.then(
    () => writeAll(2, `byebug() is waiting. In another terminal, run: tsbug attach ${process.pid}\n`),
    (error: unknown) => writeAll(2, `*** byebug() cannot wait for a debugger: ${messageOf(error)}\n`),
  );
}

function serve(socket: Socket, { ended, greeting }: SideData<RelayTask>): void {
  const send = (text: string): void => void socket.write(`${text}\n`);
  const channel = new MainThreadChannel(ended, { message: send, closing: () => socket.end() });
  send(JSON.stringify(greeting));
  onLines(socket, { line: (text) => channel.send(text), closed: () => channel.close() });
}
