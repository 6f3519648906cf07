// Runs in an editor's terminal, and starts the program there for a debugger that has no terminal.
import { spawn } from 'node:child_process';
import { followedCommand } from '../../agent';
import { type Exit, onLines } from '../../inspector';
import { connectTo } from '../../support/platform/channels';
import { spawnable } from '../../support/platform/commands';
import { signalTree } from '../../support/platform/processes/process-tree';
import { writeAll } from '../../support/write-all';
import { asFailure, exitOf } from '../exit';
import { changed, type Order, type Report } from './messages';

/** Resolves to the program's status. The program ends when the debugger does. */
export async function standIn(socketPath: string): Promise<number> {
  // The terminal sends these to the program too, which decides what they mean.
  for (const signal of ['SIGINT', 'SIGQUIT'] as const) process.on(signal, () => undefined);
  const socket = await connectTo(socketPath);
  if (!socket) return giveUp();
  const report = (message: Report): boolean => socket.write(`${JSON.stringify(message)}\n`);
  let run: { pid?: number; exited: Promise<Exit> } | undefined;
  return new Promise((resolve) =>
    onLines(socket, {
      line(text) {
        const started = (run = start(JSON.parse(text) as Order));
        if (started.pid !== undefined) report({ pid: started.pid });
        void started.exited.then((exit) => {
          started.pid = undefined;
          report({ exit });
          socket.end();
        });
      },
      closed() {
        if (run?.pid !== undefined) signalTree(run.pid, 'SIGKILL');
        resolve(run?.exited.then(({ status }) => status) ?? giveUp());
      },
    }),
  );
}

function giveUp(): number {
  writeAll(2, '*** The debugger that asked for this run has gone. Start it again from the editor.\n');
  return 2;
}

function start(order: Order): { pid?: number; exited: Promise<Exit> } {
  const given = { line: order.line, env: changed(process.env, order.env) };
  const { line, env } = followedCommand(given.line, given.env, order.followAt, order.cwd) ?? given;
  try {
    const {
      line: [file, ...args],
      ...options
    } = spawnable(line, env, undefined, order.cwd);
    const child = spawn(file, args, { ...options, cwd: order.cwd, stdio: 'inherit' });
    return { pid: child.pid, exited: exitOf(child) };
  } catch (error) {
    return { exited: Promise.resolve(asFailure(error)) };
  }
}
