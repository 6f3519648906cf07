// For Windows, where only PowerShell tells a process's parent and command line. Each question takes about half a second.
import { codeOf } from '../../errors';
import type { ProcessSource } from './source';
import { toolOutput } from '../tools';

interface Row {
  parent: number;
  /** In seconds. */
  started: number;
  name: string;
  commandLine: string;
}

// Single quotes only, which pass through a command line as they are.
const LIST =
  'Get-CimInstance Win32_Process | ForEach-Object { ($_.ProcessId, $_.ParentProcessId, ' +
  "[long]($_.CreationDate.Ticks / 1e7), $_.Name, ($_.CommandLine -replace '\\s', ' ')) -join '|' }";

let known = new Map<number, Row>();

export function parseTable(text: string): Map<number, Row> {
  const rows = [...text.matchAll(/^(\d+)\|(\d+)\|(\d+)\|([^|]*)\|(.*)/gm)];
  return new Map(
    rows.map(([, pid, parent, started, name = '', commandLine = '']) => [
      Number(pid),
      {
        parent: Number(parent),
        started: Number(started),
        name: name.replace(/\.exe$/i, '').toLowerCase(),
        commandLine,
      },
    ]),
  );
}

/** A process keeps its parent's id after that has ended, and a younger process may have the id by now. */
export function childrenIn(table: Map<number, Row>, parent: number): number[] {
  const since = table.get(parent)?.started ?? Infinity;
  return [...table]
    .filter(([pid, row]) => row.parent === parent && pid !== parent && row.started >= since)
    .map(([pid]) => pid);
}

function readTable(): Map<number, Row> {
  const shell = String.raw`WindowsPowerShell\v1.0\powershell.exe`;
  return (known = parseTable(toolOutput(shell, '-NoProfile', '-NonInteractive', '-Command', LIST)));
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    if (!codeOf(error)) throw error;
    return codeOf(error) === 'EPERM';
  }
}

const rowOf = (pid: number): Row | undefined => known.get(pid) ?? readTable().get(pid);

export const byCim: ProcessSource = {
  info(pid) {
    if (pid === 0 || !isRunning(pid)) return void known.delete(pid);
    const { parent, name } = rowOf(pid) ?? {};
    return { parent, name };
  },
  commandLine: (pid) => rowOf(pid)?.commandLine ?? '',
  family() {
    const table = readTable();
    return (parent) => childrenIn(table, parent);
  },
};
