import { type Command, COMMANDS, type Context, findCommand, nearest, printValue, requireMovable } from '../../commands';
import { SessionError, type State } from '../../session';
import { canonicalPath } from '../../sources';
import { UserError } from '../../support/errors';
import { findCommandFile, MAX_NESTING, type Piece, readCommandFile } from './command-file';
import { parsePiece } from './read-line';

const REFUSALS: Record<State, string> = {
  starting: 'needs a stopped program, and it has not started yet',
  running: 'needs a stopped program',
  stopped: 'cannot be used here',
  'post-mortem': 'cannot go on after a crash. "restart" runs the program again',
  ended: 'needs a live program, and it has ended. "restart" runs it again',
};

/** Runs one command or one piece of code, and files of them. */
export class Interpreter {
  /** What Enter repeats. */
  repeated = '';
  /** The piece that is being run. */
  current?: Piece;
  private readonly openFiles: string[] = [];
  private readonly hinted = new Set<string>();

  constructor(private readonly context: Context) {}

  /** Whether it can run before the program does. */
  needsNoStop({ text, origin }: Piece): boolean {
    return parsePiece(text, origin !== undefined).command?.states.includes('starting') === true;
  }

  /** Throws a UserError for whatever the user got wrong. */
  async run(piece: Piece): Promise<void> {
    const outer = this.current;
    this.current = piece;
    try {
      const parsed = parsePiece(piece.text, piece.origin !== undefined);
      const isRepeat = piece.text === this.repeated;
      if (piece.isTyped) this.repeated = parsed.command?.repeat?.(piece.text) ?? '';
      const isVariable = parsed.command?.yieldsToVariable && parsed.args === '' && (await this.isVariable(parsed.word));
      if (!parsed.command || isVariable) return await this.evaluate(piece.text);
      if (piece.isTyped && parsed.args === '' && !isRepeat)
        await this.hintAtHiddenVariable(parsed.word, parsed.command);
      this.requireState(parsed.command.name, parsed.command.states);
      await parsed.command.run(parsed.args, this.context);
    } finally {
      this.current = outer;
    }
  }

  /** `runPiece` reports the errors of a line, so that the next one still runs. */
  async runFile(name: string, runPiece: (piece: Piece) => Promise<boolean>): Promise<void> {
    const parent = this.openFiles.at(-1);
    const path = findCommandFile(name, parent);
    const identity = canonicalPath(path);
    if (this.openFiles.includes(identity)) throw new UserError(`${path} sources itself, and was not run again.`);
    if (this.openFiles.length >= MAX_NESTING)
      throw new UserError(`${path} was not run: files may be nested ${MAX_NESTING} deep.`);
    const pieces = readCommandFile(path);
    this.openFiles.push(identity);
    try {
      for (const piece of pieces) if (!(await runPiece(piece))) return;
    } finally {
      this.openFiles.pop();
    }
  }

  private requireState(what: string, states: readonly State[]): void {
    const { state } = this.context.session.status();
    if (state === 'post-mortem' && !states.includes(state)) requireMovable(this.context, what);
    if (!states.includes(state)) throw new UserError(`${what} ${REFUSALS[state]}.`);
  }

  private async evaluate(code: string): Promise<void> {
    if (code === '' || /^#(\s|$)/.test(code)) return;
    const [, word = '', rest = ''] = /^([a-z]+)(\s+[\w./"'].*)?$/i.exec(code) ?? [];
    const meant = commandMeant(word, rest !== '');
    const unknown = `Unknown command "${word}".${meant === undefined ? '' : ` Did you mean "${meant}"?`}`;
    if (!this.context.stop && meant !== undefined) throw new UserError(unknown);
    this.requireState(word === '' ? 'Code' : `"${word}" is no command, and code`, ['stopped', 'post-mortem']);
    try {
      await printValue(code, 'normal', this.context);
    } catch (error) {
      if (!(error instanceof SessionError)) throw error;
      const { problem } = error;
      const thrown = problem.code === 'thrown' ? problem : undefined;
      const [, beforeSign = ''] = /^([a-z]+)\s+[-+]\d/.exec(code) ?? [];
      const command = findCommand(beforeSign);
      if (command && thrown?.unknownName === beforeSign)
        throw new UserError(`${thrown.text}. The ${command.name} command takes no signed number.`);
      if (meant === undefined) throw error;
      if (rest === '' && thrown?.unknownName === word)
        throw new UserError(`${thrown.text}. Did you mean the command "${meant}"?`);
      const isSyntaxError = problem.code === 'syntax' || thrown?.errorName === 'SyntaxError';
      throw rest !== '' && isSyntaxError ? new UserError(unknown) : error;
    }
  }

  private async isVariable(word: string): Promise<boolean> {
    const { frame, session, stop } = this.context;
    if (!stop) return false;
    const { variables, promptNames } = await session.namesInScope(frame?.id);
    if ([...variables, ...promptNames].includes(word)) return true;
    const { result } = await session.evaluate({ frame: frame?.id, code: `'${word}' in globalThis`, view: 'truth' });
    return result.kind === 'value' && result.value.preview === 'true';
  }

  private async hintAtHiddenVariable(word: string, { name }: Command): Promise<void> {
    const { frame, session } = this.context;
    if (this.hinted.has(word) || !frame) return;
    // The text is looked at first, as finding the names in scope is not free.
    if (!new RegExp(`\\b${word.replace('!', '')}\\b`).test((await session.sourceOf(frame.id))?.text ?? '')) return;
    if (!(await session.namesInScope(frame.id)).variables.includes(word)) return;
    this.hinted.add(word);
    this.context.say(`("${word}" is the ${name} command. To see the variable, use "p ${word}".)`);
  }
}

/** With arguments after it, even two letters are more likely the start of a command than a variable. */
function commandMeant(word: string, hasArguments: boolean): string | undefined {
  if (word === '' || /^(let|const|new|await|typeof|void|throw|class|function)$/.test(word)) return undefined;
  const names = COMMANDS.flatMap(({ name, aliases }) => [name, ...aliases]);
  return nearest(word, names) ?? (hasArguments ? names.find((name) => name.startsWith(word)) : undefined);
}
