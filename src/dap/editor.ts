import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { describeError, describeProblem } from '../commands';
import { type Problem, SessionError } from '../session';
import { canonicalPath, spelledPathOf } from '../sources';
import { UserError } from '../support/errors';
import { isInside, nearPath } from '../support/platform/paths';
import type { Wire } from './wire';

/** What the editor has said of itself. */
export interface Traits {
  linesStartAt1?: boolean;
  columnsStartAt1?: boolean;
  pathFormat?: string;
  supportsRunInTerminalRequest?: boolean;
  supportsInvalidatedEvent?: boolean;
  supportsANSIStyling?: boolean;
}

type Place = { path: string; line: number; column?: number };

const RECORD_HINT = 'Only stops are recorded, unless the configuration has "record": true.';

/** For the problems whose words at the prompt name a command or a key. */
const OWN_WORDS: Partial<Record<Problem['code'], string>> = {
  'others-run':
    "The program's other tasks run while the console waits. Their stops come after this one. Continue or step to cancel.",
  'assign-in-replay': 'Nothing can be assigned in the past. Continue to return to the present.',
  'watch-in-replay': 'Nothing can be watched in the past. Continue to return to the present.',
  'no-earlier-line': `There is nothing earlier to show. ${RECORD_HINT}`,
  'oldest-line': `This is the start of the record. ${RECORD_HINT}`,
  'watch-in-skipped-code':
    'A local of skipped code cannot be watched. Make an exception for it in "skipFiles", with "!".',
};

/** The other side of the wire: how it counts lines and names files, and its debug console. */
export class Editor {
  traits: Traits = {};
  /** The files that are not on this disk, by their `sourceReference` less one. */
  private readonly absent: string[] = [];
  /** For a folder or file that the editor reaches through a symlink: its true path, and the editor's. */
  private readonly aliases = new Map<string, string>();

  constructor(readonly wire: Wire) {}

  say(text: string, category: 'console' | 'important' = 'console', place?: Place): void {
    this.wire.tell('output', { category, output: `${text}\n`, ...(place && this.placeOf(place)) });
  }

  /** A path in a sentence. */
  readonly shown = nearPath;

  words(problem: Problem): string {
    return OWN_WORDS[problem.code] ?? describeProblem(problem, this.shown);
  }

  explain(error: unknown): string {
    return error instanceof SessionError
      ? this.words(error.problem)
      : describeError(error, { shown: this.shown, withStack: false });
  }

  lineFrom(line: number): number {
    return this.traits.linesStartAt1 === false ? line + 1 : line;
  }

  columnFrom(column: number): number {
    return this.traits.columnsStartAt1 === false ? column + 1 : column;
  }

  columnTo(column: number): number {
    return column - this.columnFrom(0);
  }

  placeOf({ path, line, column }: Place): { source: DebugProtocol.Source; line: number; column?: number } {
    return { source: this.sourceOf(path), line: line - this.lineFrom(0), column: column && this.columnTo(column) };
  }

  pathOf({ path, sourceReference }: Pick<DebugProtocol.Source, 'path' | 'sourceReference'>): string {
    const known = sourceReference
      ? this.absent[sourceReference - 1]
      : path && this.noteAlias(path.startsWith('file:') ? spelledPathOf(path) : path);
    if (!known) throw new UserError('The source has no path, and no sourceReference of this session.');
    return known;
  }

  /** Gives the true path. Files below the symlink are then named as the editor has them, or it would open each twice. */
  noteAlias(given: string): string {
    const path = canonicalPath(resolve(given));
    let [real, alias] = [path, resolve(given)];
    // On Windows even the roots may differ: VS Code writes the drive in lower case.
    const differsAbove = (): boolean =>
      real !== dirname(real) && basename(real) === basename(alias) && canonicalPath(dirname(alias)) === dirname(real);
    while (real !== alias && differsAbove()) [real, alias] = [dirname(real), dirname(alias)];
    if (real !== alias) this.aliases.set(real, alias);
    return path;
  }

  private sourceOf(path: string): DebugProtocol.Source {
    const name = basename(path);
    if (!isAbsolute(path) || !existsSync(path))
      return { name, sourceReference: this.absent.indexOf(path) + 1 || this.absent.push(path), origin: path };
    const [real = '', alias] = [...this.aliases].find(([real]) => path === real || isInside(path, real)) ?? [];
    const theirs = alias === undefined ? path : join(alias, path.slice(real.length));
    return { name, path: this.traits.pathFormat === 'uri' ? pathToFileURL(theirs).href : theirs };
  }
}
