// Runs in an editor's terminal, and starts the program there for a debugger that has no terminal.
import { spawn } from 'node:child_process';
import { connect } from 'node:net';
import { followedCommand } from '../../agent';
import { type Exit, onLines } from '../../inspector';
import { writeAll } from '../../support/write-all';
import { exitOf } from '../exit';
import { signalTree } from '../process-tree';
import { changed, type Order, type Report } from './messages';

/** Resolves to the program's status. The program ends when the debugger does. */
export function standIn(socketPath: string): Promise<number> {
  // The terminal sends these to the program too, which decides what they mean.
  for (const signal of ['SIGINT', 'SIGQUIT'] as const) process.on(signal, () => undefined);
  const socket = connect(socketPath);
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
        if (!run) writeAll(2, '*** The debugger that asked for this run has gone. Start it again from the editor.\n');
        if (run?.pid !== undefined) signalTree(run.pid, 'SIGKILL');
        resolve(run?.exited.then(({ status }) => status) ?? 2);
      },
    }),
  );
}

function start(order: Order): { pid?: number; exited: Promise<Exit> } {
  const given = { line: order.line, env: changed(process.env, order.env) };
  const { line, env } = followedCommand(given.line, given.env, order.followAt, order.cwd) ?? given;
  const child = spawn(line[0] ?? '', line.slice(1), { cwd: order.cwd, env, stdio: 'inherit' });
  return { pid: child.pid, exited: exitOf(child) };
}
