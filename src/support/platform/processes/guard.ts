// A process for Windows that outlives a debugger which is killed, and ends what that had started.
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { killWithDescendants } from './process-tree';

/** Each line of stdin lists the processes that are alive. Only the debugger holds the other end of it. */
export function guardProcesses(privateFolder: string): void {
  let pids: number[] = [];
  createInterface({ input: process.stdin })
    .on('line', (line) => (pids = line.split(' ').filter(Boolean).map(Number)))
    .on('close', () => {
      killWithDescendants(pids);
      rmSync(privateFolder, { recursive: true, force: true });
    });
}
