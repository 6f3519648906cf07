import assert from 'node:assert/strict';
import { Project } from '../support/project';
import { startTerminal, type Terminal, type TerminalOptions } from '../support/terminal';

export const PROMPT = /\(byebug(?::[a-z-]+)?\) /;

/** A project that can import tsbug, and these other packages. */
export function projectWith(files: Record<string, string>, ...packages: string[]) {
  return new Project(files).link('tsbug', ...packages);
}

/** A shell command on a terminal, and a way to converse with the prompt that it opens. */
export function onTerminal(project: Project, command: string, { env, ...size }: TerminalOptions = {}) {
  const options = { cols: 200, ...size, cwd: project.folder, env: project.env({ NO_COLOR: '1', ...env }) };
  return conversation(project, startTerminal('sh', ['-c', command], options));
}

export function conversation(project: Project, terminal: Terminal) {
  const prompt = async () => project.relative(await terminal.waitFor(PROMPT));
  /** What the command printed, up to the next prompt. */
  const send = async (command: string) => {
    terminal.type(`${command}\r`);
    await terminal.waitFor(`${command}\n`);
    // A Node process that exits meanwhile turns the terminal's own echo back on.
    const reply = (await prompt()).replace(PROMPT, '').trim();
    return reply.startsWith(`${command}\n`) ? reply.slice(command.length + 1) : reply;
  };
  const finish = async (command: string) => {
    terminal.type(`${command}\r`);
    // Nothing matches, so this ends with the command, or kills one that hangs.
    await terminal.waitFor(/(?!)/).catch((error) => assert.match(error.message, /^The command ended/));
    return (await terminal.exited).exitCode;
  };
  return { terminal, prompt, send, finish };
}
