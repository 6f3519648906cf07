// For macOS and the BSDs. Each option here means the same in their `ps` as in Linux's.
import type { ProcessSource } from './source';
import { toolOutput } from '../tools';

function columns(names: string[], ...choice: string[]): string {
  // Without -ww, a line is cut to the width of the window. Each -o has one name, as all after `=` is its heading.
  return toolOutput('ps', '-ww', ...choice, ...names.flatMap((name) => ['-o', `${name}=`])).trim();
}

export const byPs: ProcessSource = {
  info(pid) {
    const row = columns(['ppid', 'pgid', 'stat', 'tty', 'ucomm'], '-p', String(pid));
    const [parent, group, state, terminal = '', ...name] = row.split(/\s+/);
    if (state === undefined || state.startsWith('Z')) return undefined;
    const isInBackground = !terminal.startsWith('?') && !state.includes('+');
    const job = { group: Number(group), leadsSession: state.includes('s'), isInBackground, terminal };
    return { parent: Number(parent), name: name.join(' '), job };
  },
  commandLine: (pid) => columns(['args'], '-p', String(pid)),
  family() {
    const rows = [...columns(['pid', 'ppid'], '-A').matchAll(/(\d+) +(\d+)/g)];
    return (parent) => rows.filter(([, , ppid]) => Number(ppid) === parent).map(([, pid]) => Number(pid));
  },
};
