import { type ChildProcess, spawn } from 'node:child_process';
import { IS_WINDOWS } from './system';

export const DEFAULT_EDITOR = IS_WINDOWS ? 'notepad' : 'vi';

/** `editor` is a command line, as for git. The arguments are passed beside it, so the shell takes them as text. */
export function startEditor(editor: string, args: string[]): ChildProcess {
  if (!IS_WINDOWS) return spawn('/bin/sh', ['-c', `${editor} "$@"`, 'editor', ...args], { stdio: 'inherit' });
  // cmd.exe expands a variable only once, and the name of a file cannot hold the quote that would end the word.
  const variables = Object.fromEntries(args.map((word, index) => [`TSBUG_EDIT_${index}`, word.replaceAll('"', '')]));
  const line = [editor, ...Object.keys(variables).map((name) => `"%${name}%"`)].join(' ');
  return spawn(process.env.ComSpec || 'cmd.exe', ['/d', '/v:off', '/s', '/c', `"${line}"`], {
    stdio: 'inherit',
    // Or a notepad.cmd that came with a clone would be found first.
    env: { ...process.env, ...variables, NoDefaultCurrentDirectoryInExePath: '1' },
    windowsVerbatimArguments: true,
  });
}
