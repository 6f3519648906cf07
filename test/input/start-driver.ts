import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, type TestContext } from 'node:test';
import { buildSync } from 'esbuild';
import { lazy } from '../../src/support/lazy';
import { startTerminal, type Terminal, type TerminalOptions } from '../support/terminal';

export const PROMPT = '(test) ';

const root = mkdtempSync(join(tmpdir(), 'tsbug-input-'));
after(() => rmSync(root, { recursive: true, force: true }));

export function scratchFile(name: string): string {
  return join(mkdtempSync(join(root, 'case-')), name);
}

/** Bundled as the product is, which also starts far sooner than tsx. */
export const driverPath = lazy(() => {
  const outfile = join(root, 'driver.js');
  symlinkSync(join(__dirname, '../../node_modules'), join(root, 'node_modules'));
  buildSync({
    entryPoints: [join(__dirname, 'driver.ts')],
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
  });
  return outfile;
});

interface DriverOptions extends TerminalOptions {
  /** A bash script that runs the driver as `"$@"`. */
  shell?: string;
  args?: string[];
}

/** Resolves at the first prompt. */
export async function startDriver(t: TestContext, options: DriverOptions = {}): Promise<Terminal> {
  const driver = [process.execPath, driverPath(), ...(options.args ?? [])];
  const [command, ...args] = options.shell ? ['bash', '-c', options.shell, 'bash', ...driver] : driver;
  const terminal = startTerminal(command, args, {
    ...options,
    env: { HISTORY: scratchFile('history'), ...options.env },
  });
  t.after(() => terminal.kill());
  await terminal.waitFor(PROMPT);
  return terminal;
}

/** Types the keys, and returns the result that the driver prints before its next prompt. */
export async function resultOf(terminal: Terminal, keys: string): Promise<unknown> {
  terminal.type(keys);
  await terminal.waitFor(/^got /m);
  const result = (await terminal.waitFor('\n')).trim();
  await terminal.waitFor(PROMPT);
  return result === 'undefined' ? undefined : JSON.parse(result);
}
