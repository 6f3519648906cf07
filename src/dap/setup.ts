import { resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import {
  changed,
  CommandLauncher,
  type EnvChanges,
  FileLauncher,
  type OtherTerminal,
  TerminalLauncher,
} from '../launch';
import type { PrintedLine } from '../protocol';
import { DEFAULT_SKIP, type Launcher, type Preferences } from '../session';
import { causeOf, UserError } from '../support/errors';
import { FramedOutput } from '../support/framed-output';
import {
  attacherFor,
  type AttachFields,
  type Common,
  envChangesOf,
  type LaunchFields,
  whatToRun,
} from './configuration';
import type { Editor } from './editor';

const WIDTH = 100;

/** What the editor has asked to debug, and how. It may send breakpoints first, so the session starts with this launcher. */
export class Setup implements Launcher {
  fields: Common = {};
  filters = { crashes: true, failures: false };
  readonly output: FramedOutput;
  private chosen?: Launcher;
  private readonly first = { cwd: process.cwd(), env: { ...process.env } };

  constructor(private readonly editor: Editor) {
    this.output = new FramedOutput({
      output: (category, text) =>
        editor.wire.tell('output', {
          category,
          output: editor.traits.supportsANSIStyling ? text : stripVTControlCharacters(text),
        }),
      framed: (json) => this.print(JSON.parse(json) as PrintedLine),
    });
  }

  start(): ReturnType<Launcher['start']> {
    if (!this.chosen) throw new UserError('Nothing has been launched.');
    return this.chosen.start();
  }

  describe(): string | undefined {
    return this.chosen?.describe();
  }

  get preferences(): Preferences {
    const { fields, filters } = this;
    // Node's own code is always skipped.
    const skipped = (fields.skipFiles ?? []).filter((glob) => glob !== '' && !glob.includes('<node_internals>'));
    return {
      skip: [...DEFAULT_SKIP, ...skipped],
      postMortem: filters.crashes,
      failures: filters.failures || fields.failures === true,
      ...{ keepVariables: true, checkpoints: true, recordsStops: true },
      ...{ lineTrace: false, basename: false, colors: false, width: WIDTH },
    };
  }

  print({ text, file, line }: PrintedLine): void {
    this.editor.say(text, 'console', file === undefined || line === undefined ? undefined : { path: file, line });
  }

  launch(fields: LaunchFields): void {
    this.enter(fields);
    const env = envChangesOf(fields);
    const terminal = this.terminalFor(fields, env);
    this.setEnv(terminal ? {} : env);
    if (fields.program) this.editor.noteAlias(fields.program);
    const what = whatToRun(fields);
    const streams = { sharesStdin: false, capture: this.output };
    if (terminal) this.chosen = new TerminalLauncher(what, terminal);
    else this.chosen = 'file' in what ? new FileLauncher(what, streams) : new CommandLauncher(what, streams);
  }

  attach(fields: AttachFields): void {
    this.enter(fields);
    this.chosen = attacherFor(fields, (text) => this.editor.say(text, 'important'));
  }

  /** The session finds the project's files from the working folder, as it does in a terminal. */
  private enter(fields: Common): void {
    const folder = resolve(this.first.cwd, fields.cwd ?? '');
    try {
      process.chdir(folder);
    } catch (error) {
      throw new UserError(`Cannot use ${folder} as "cwd": ${causeOf(error)}.`);
    }
    this.editor.noteAlias(folder);
    this.fields = fields;
  }

  /** The program inherits it. */
  private setEnv(changes: EnvChanges): void {
    const env = changed(this.first.env, changes);
    for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
    Object.assign(process.env, env);
  }

  private terminalFor({ console = 'internalConsole' }: LaunchFields, env: EnvChanges): OtherTerminal | undefined {
    const { editor } = this;
    if (console === 'internalConsole') return undefined;
    if (!editor.traits.supportsRunInTerminalRequest) {
      editor.say('This editor cannot run a program in a terminal, so its output comes here, and it has no input.');
      return undefined;
    }
    const kind = console === 'externalTerminal' ? 'external' : 'integrated';
    return { env, run: (args) => editor.wire.runInTerminal({ kind, title: 'tsbug', cwd: process.cwd(), args }) };
  }
}
