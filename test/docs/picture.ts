// Draws the picture on the README's first screen, from a real session on a pseudo-terminal.
import { cpSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawn } from '@lydell/node-pty';
import { type IBufferCell, type IBufferLine, Terminal } from '@xterm/headless';

const ROOT = join(__dirname, '../..');
export const PICTURE_PATH = join(ROOT, 'docs/images/session.svg');

const ARGS = ['--no-stop', '-e', 'break prices.ts:9 if item.quantity === 0', 'main.ts'];
const COMMANDS = ['var local', 'item.quantity ?? 1', 'where'];
const [COLUMNS, CELL_WIDTH, ROW_HEIGHT, MARGIN] = [84, 8.4, 18, 14];
const [BACKGROUND, TEXT, GREY] = ['#161b22', '#e6edf3', '#8b949e'];
const PALETTE = [GREY, '#ff7b72', '#7ee787', '#e3b341', '#79c0ff', '#d2a8ff', '#56d4dd', TEXT];

async function session(): Promise<IBufferLine[]> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tsbug-picture-')));
  cpSync(join(ROOT, 'fixtures/invoice'), folder, { recursive: true });
  writeFileSync(join(folder, '.byebugrc'), 'set nofullpath\nset listsize 5\n');
  const screen = new Terminal({ cols: COLUMNS, rows: 40, allowProposedApi: true });
  screen.write(`$ npx tsbug ${ARGS.map((word) => (word.includes(' ') ? `'${word}'` : word)).join(' ')}\r\n`);
  const env = { PATH: process.env.PATH!, HOME: folder, TERM: 'xterm-256color' };
  const pty = spawn(process.execPath, [join(ROOT, 'bin/tsbug.js'), ...ARGS], { cwd: folder, env, cols: COLUMNS });
  const left = [...COMMANDS, 'quit!'];
  let fresh = '';
  pty.onData((data) => {
    if (left.length === 0) return;
    screen.write(data);
    if (!(fresh += data).endsWith('(byebug) ')) return;
    fresh = '';
    pty.write(`${left.shift()}\r`);
  });
  await new Promise((resolve) => pty.onExit(resolve));
  rmSync(folder, { recursive: true });
  if (left.length > 0) throw new Error(`The session has ended early: ${fresh}`);
  await new Promise<void>((resolve) => screen.write('', resolve));
  const buffer = screen.buffer.active;
  return Array.from({ length: buffer.cursorY + 1 }, (_, row) => buffer.getLine(row)!);
}

/** Of xterm's 256 colours, the first are a theme's own, most are a cube, and the last are greys. */
function colorAt(index: number): string {
  if (index < 16 || index > 231) return PALETTE[index] ?? GREY;
  const steps = [36, 6, 1].map((size) => Math.floor((index - 16) / size) % 6);
  return `rgb(${steps.map((step) => step && 55 + 40 * step).join()})`;
}

function styleOf(cell: IBufferCell): string {
  const color = cell.isFgDefault() ? '' : ` fill="${colorAt(cell.getFgColor())}"`;
  return color + (cell.isBold() ? ' font-weight="bold"' : '');
}

function drawRow(line: IBufferLine, row: number): string {
  const runs: { style: string; text: string }[] = [];
  for (let column = 0; column < line.translateToString().trimEnd().length; column++) {
    const cell = line.getCell(column)!;
    if (runs.at(-1)?.style !== styleOf(cell)) runs.push({ style: styleOf(cell), text: '' });
    runs.at(-1)!.text += (cell.getChars() || ' ').replace(/[&<>]/, (character) => `&#${character.charCodeAt(0)};`);
  }
  const spans = runs.map(({ style, text }) => (style ? `<tspan${style}>${text}</tspan>` : text));
  return `<text x="${MARGIN}" y="${MARGIN + (row + 0.75) * ROW_HEIGHT}" xml:space="preserve">${spans.join('')}</text>`;
}

export async function picture(): Promise<string> {
  const lines = await session();
  const size = `width="${Math.ceil(COLUMNS * CELL_WIDTH) + 2 * MARGIN}" height="${lines.length * ROW_HEIGHT + 2 * MARGIN}"`;
  const font = 'font-family="ui-monospace, Menlo, Consolas, \'DejaVu Sans Mono\', monospace" font-size="14"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font} fill="${TEXT}">`,
    `<rect ${size} rx="8" fill="${BACKGROUND}"/>`,
    ...lines.map(drawRow),
    '</svg>\n',
  ].join('\n');
}

if (require.main === module) void picture().then((svg) => writeFileSync(PICTURE_PATH, svg));
