// Node in a console of Windows. A console redraws as it likes, so tests look at the screen and not at the bytes.
import { EventEmitter, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import type { TestContext } from 'node:test';
import { spawn } from '@lydell/node-pty';
import { Terminal } from '@xterm/headless';
import { PATIENCE_MS, type Project } from '../support/project';

const SIZE = { cols: 120, rows: 200 };
// Wine's console passes escape codes on, but counts them as text when it wraps a line.
const PLAIN = { NO_COLOR: '1' };
const ENDED = /^\[status \d+\]/m;

interface Device {
  write(keys: string): void;
  kill(): void;
}

function open(args: string[], show: (text: string) => void): Device {
  const [port, password] = process.env.TSBUG_TEST_CONSOLES?.split(' ') ?? [];
  if (!port) {
    const pty = spawn(process.execPath, args, SIZE);
    pty.onData(show);
    return pty;
  }
  const socket = connect(Number(port), '127.0.0.1').setEncoding('utf8').on('data', show);
  socket.write(`${password}${JSON.stringify({ args, ...SIZE })}\n`);
  return { write: (keys) => void socket.write(keys), kill: () => void socket.destroy() };
}

export class Console {
  private readonly emulator = new Terminal({ ...SIZE, allowProposedApi: true });
  private readonly changes = new EventEmitter();
  private readonly device: Device;

  constructor(project: Project, context: TestContext, args: string[], env?: Record<string, string>) {
    const request = join(project.home, 'command.json');
    writeFileSync(request, JSON.stringify({ args, cwd: project.folder, env: project.env({ ...PLAIN, ...env }) }));
    const show = (text: string) => this.emulator.write(text, () => this.changes.emit('change'));
    this.device = open([join(__dirname, 'shell.cjs'), request], show);
    // As a terminal answers when it is asked where its cursor is.
    this.emulator.onData((answer) => this.device.write(answer));
    context.after(() => this.device.kill());
  }

  get screen(): string {
    const buffer = this.emulator.buffer.active;
    const rows = Array.from({ length: buffer.length }, (_, row) => buffer.getLine(row)?.translateToString().trimEnd());
    return rows.join('\n').trimEnd();
  }

  /** Types the keys, and waits until the screen fits. */
  async type(keys: string, expected: RegExp): Promise<RegExpExecArray> {
    this.device.write(keys);
    return this.shows(expected);
  }

  async shows(expected: RegExp): Promise<RegExpExecArray> {
    const wasRunning = !ENDED.test(this.screen);
    const signal = AbortSignal.timeout(PATIENCE_MS);
    for (;;) {
      const match = expected.exec(this.screen);
      if (match) return match;
      if (wasRunning && ENDED.test(this.screen))
        throw new Error(`Ended while waiting for ${expected}. The screen:\n${this.screen}`);
      await once(this.changes, 'change', { signal }).catch((cause: unknown) => {
        throw new Error(`Timed out while waiting for ${expected}. The screen:\n${this.screen}`, { cause });
      });
    }
  }
}
