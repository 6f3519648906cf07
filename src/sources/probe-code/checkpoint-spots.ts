// Where a checkpoint can go without the program being able to tell, and what code can go into one.
import { Script } from 'node:vm';
import type * as Oxc from 'oxc-parser';
import { isNamed } from '../../support/errors';
import { remember } from '../../support/lazy';
import { isLoop, ownAncestors, type Unit } from '../steps/units';
import { foldedTextOf } from '../syntax/folded-syntax';
import { type Node, parseAs, walk } from '../syntax/syntax';
import { lastAtOrBefore, Lines, overlaps, type Span } from '../text/lines';
import type { Fitting } from './checkpoints';

export interface Spot extends Fitting {
  offset: number;
  /** Goes before the checkpoint, and ends the statement there. */
  lead: string;
  /** The end of an expression that needs brackets around it and the checkpoint. */
  closesAt?: number;
}

// V8 stops for `a, b` at `b` before it runs `a`. With three operands, each stop is in its own place.
const AS_OPERAND = { before: '', after: ',0,' };
const AS_STATEMENT = { before: '', after: ';' };
const AS_PREFIX = { before: 'if(', after: ');else ' };

// A stack trace has no frame at any of these, short of a name that is undeclared or a value that has no arithmetic.
const QUIET = new RegExp(
  '^(Program|Identifier|Literal|VariableDecl.*|SwitchCase|(Binary|Logical|Unary|Update|Assignment|Conditional|Sequence|This)' +
    'Expression|(Block|Empty|Expression|If|For|While|DoWhile|Return|Break|Continue|Debugger|Labeled|Try|Switch)Statement)$',
);
// Sticky, so it reads only the text right behind what the parser found.
const COLON = /\s*:/y;

interface Survey {
  /** The offsets, in ascending order, of the code that a stack trace may point at. */
  reportable: number[];
  throwLines: Set<number>;
}

export class CheckpointSpots {
  private readonly lines: Lines;
  /** By where the surveyed text starts. */
  private readonly surveys = new Map<number, Survey>();

  /** With `mayShift`, stack traces go through a map, which can make up for columns that move. */
  constructor(
    private readonly text: string,
    private readonly program: Oxc.Program,
    private readonly mayShift: boolean,
  ) {
    this.lines = new Lines(text);
  }

  /** `hasCode` is for a checkpoint that holds the code of breakpoints. */
  before(unit: Unit, hasCode: boolean): Spot | undefined {
    if (!canHaveCheckpoint(unit) || (hasCode && !canHaveCode(unit))) return undefined;
    return this.candidates(unit).find(({ offset }) => this.isFree(offset));
  }

  /** For a statement of any kind. `parent` is the block that has it. */
  inListBefore(statement: Node, parent: Node): Spot | undefined {
    return this.beforeStatement(statement, parent).find(({ offset }) => this.isFree(offset));
  }

  afterStatement(statement: Node): Spot | undefined {
    const { end: offset } = statement;
    const isOpen = this.text[offset - 1] !== ';';
    if (!this.isFree(offset) || (isOpen && endsInReturn(statement))) return undefined;
    return { ...AS_STATEMENT, offset, lead: isOpen ? ';' : '' };
  }

  inEmptyBlock({ start }: Node): Spot | undefined {
    return this.isFree(start + 1) ? { ...AS_STATEMENT, offset: start + 1, lead: '' } : undefined;
  }

  isFree(offset: number): boolean {
    return this.mayShift || this.isUnnoticed(offset);
  }

  private candidates({ node, role, ancestors }: Unit): Spot[] {
    if (role === 'statement' || role === 'loop-opening') {
      const path = role === 'statement' ? [...ancestors, node] : ancestors;
      const index = path.findLastIndex((_node, at) => path[at - 1]?.type !== 'LabeledStatement');
      return this.beforeStatement(path[index] as Node, path[index - 1] as Node);
    }
    if (node.type === 'SequenceExpression') return [];
    return [{ ...AS_OPERAND, offset: node.start, lead: '', closesAt: role === 'arrow-body' ? node.end : undefined }];
  }

  private beforeStatement(statement: Node, parent: Node): Spot[] {
    const list: Node[] | undefined =
      parent.type === 'SwitchCase'
        ? parent.consequent
        : parent.type === 'BlockStatement' || parent.type === 'Program'
          ? parent.body
          : undefined;
    if (!list) return [{ ...AS_PREFIX, offset: statement.start, lead: '' }];
    const previous = list[lastAtOrBefore(list, statement.start, ({ start }) => start) - 1];
    const isOpen = previous !== undefined && this.text[previous.end - 1] !== ';';
    const own = { ...AS_STATEMENT, offset: statement.start, lead: '' };
    // A semicolon of ours would move the place where V8 stops for a `return`.
    if (isOpen && endsInReturn(previous)) return [own];
    const offset = previous?.end ?? this.openingEnd(parent);
    return offset === undefined ? [own] : [{ ...AS_STATEMENT, offset, lead: isOpen ? ';' : '' }, own];
  }

  private openingEnd(parent: Node): number | undefined {
    if (parent.type !== 'SwitchCase') return parent.type === 'Program' ? undefined : parent.start + 1;
    COLON.lastIndex = parent.test?.end ?? parent.start + 'default'.length;
    return COLON.test(this.text) ? COLON.lastIndex : undefined;
  }

  /** It may move no column that a stack trace shows, and stays off a line that Node prints for a thrown value. */
  private isUnnoticed(offset: number): boolean {
    const { lineNumber } = this.lines.positionOf(offset);
    const line = this.lines.span(lineNumber);
    const span = foldedTextOf(this.program) === undefined ? { start: 0, end: this.text.length } : line;
    const { reportable, throwLines } = remember(this.surveys, span.start, () => this.survey(span));
    const last = reportable[lastAtOrBefore(reportable, line.end - 1, (at) => at)];
    return (last === undefined || last < offset) && !throwLines.has(lineNumber);
  }

  private survey(span: Span): Survey {
    const reportable: number[] = [];
    const throwLines = new Set<number>();
    walk(this.program, (node) => {
      // The agent takes our code out of the line that Node prints for an object.
      if (node.type === 'ThrowStatement' && node.argument.type !== 'NewExpression')
        throwLines.add(this.lines.positionOf(node.start).lineNumber);
      if (!QUIET.test(node.type)) reportable.push(node.start, ...innerPositions(node));
      return overlaps(node, span);
    });
    return { reportable: reportable.sort((a, b) => a - b), throwLines };
  }
}

/** Where V8 reports a node whose operands are on earlier lines. */
function innerPositions(node: Node): number[] {
  if (node.type === 'MemberExpression') return [node.property.start];
  return node.type === 'CallExpression' ? [node.callee.end, node.end - 1] : [];
}

function endsInReturn(statement: Node): boolean {
  if (statement.type === 'IfStatement') return endsInReturn(statement.alternate ?? statement.consequent);
  if (isLoop(statement) || statement.type === 'LabeledStatement') return endsInReturn(statement.body);
  return statement.type === 'ReturnStatement';
}

function canHaveCheckpoint(unit: Unit): boolean {
  const { node, role, ancestors } = unit;
  const around = ownAncestors(unit);
  const isInFunction = around.length < ancestors.length;
  // Code that runs once gains nothing.
  if (!isInFunction && !around.slice(0, role === 'loop-opening' ? -1 : undefined).some(isLoop)) return false;
  if (ancestors.some(({ type }) => type === 'WithStatement') || around.some(({ type }) => type === 'ClassBody'))
    return false;
  if (role === 'loop-opening') return ancestors.at(-1)?.type === 'ForStatement';
  if (role === 'loop-test') return !isConstant(node);
  // Its stop may be the pause for its return, which a bracket would move.
  if (role === 'arrow-body') return node.type !== 'ChainExpression';
  if (role !== 'statement') return role !== 'loop-binding';
  return node.type !== 'VariableDeclarator' && !isAllOfEndlessLoop(unit);
}

function isConstant(node: Node): boolean {
  return node.type === 'Literal' || (node.type === 'UnaryExpression' && isConstant(node.argument));
}

/** The stepper knows such a loop by its one statement. */
function isAllOfEndlessLoop({ ancestors }: Unit): boolean {
  const [loop, block] = ancestors.slice(-2);
  if (!loop || !isLoop(loop) || !('test' in loop) || block?.type !== 'BlockStatement') return false;
  return block.body.length === 1 && (!loop.test || isConstant(loop.test));
}

function canHaveCode({ role, ancestors }: Unit): boolean {
  // Node 20 and 22 abort at a stop on the head of a switch whose own variables a closure uses.
  const hasOwnVariables = (node: Node): boolean =>
    node.type === 'SwitchStatement' &&
    node.cases.some(({ consequent }) => consequent.some(({ type }) => type.endsWith('Declaration')));
  // The checkpoint of a loop's opening is outside the scope of the loop's variables.
  return role !== 'loop-opening' && !ancestors.some(hasOwnVariables);
}

/** Whether a breakpoint's code is valid at the unit, and means there what it does in V8's own evaluation. */
export function fitsInto(code: string, { ancestors }: Pick<Unit, 'ancestors'>): boolean {
  if (/[\n\r\u2028\u2029]|\/\*|<!--/.test(code)) return false;
  const privateNames = ancestors.flatMap((node) =>
    node.type === 'ClassBody'
      ? node.body.flatMap((member) =>
          'key' in member && member.key.type === 'PrivateIdentifier' ? [member.key.name] : [],
        )
      : [],
  );
  // A field's initialiser is the place with the most rules.
  const trial = `(class{${[...new Set(privateNames)].map((name) => `#${name};`).join('')}f=async()=>{${code}}})`;
  try {
    new Script(trial, { filename: '' });
  } catch (error) {
    if (isNamed(error, 'SyntaxError')) return false;
    throw error;
  }
  let dependsOnMode = false;
  walk(parseAs(trial, 'js', 'commonjs').program, (node) => {
    dependsOnMode ||= isDifferentIfStrict(node);
  });
  return !dependsOnMode;
}

function isDifferentIfStrict(node: Node): boolean {
  if (node.type === 'Identifier') return node.name === 'eval';
  if (node.type === 'UnaryExpression') return node.operator === 'delete';
  return /^((Assignment|Update|Function|Import|Await)Expression|\w+Declaration|MetaProperty)$/.test(node.type);
}
