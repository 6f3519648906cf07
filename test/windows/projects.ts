import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { Project, ROOT } from '../support/project';

/** Wine's cmd.exe expands the value of a variable again, which Microsoft's does not. So no `%` gets through it. */
export const IS_WINE = process.env.TSBUG_TEST_WINE === '1';

export const SHOP = {
  'main.ts': `
    import { costOf } from './Lib/Prices';
    let sum: number = 0;
    for (const price of [1, 2, 3, 4, 5, 6, 7, 8, 9]) sum += costOf(price);
    console.log('sum', sum);`,
  'Lib/Prices.ts': `
    export function costOf(price: number): number {
      const taxed = price * 2;
      return taxed;
    }`,
};

/** Gives the project a command, as a package manager does. A relative `script` is in one of the checkout's packages. */
export async function addCommand(project: Project, name: string, script: string): Promise<void> {
  const [target, shim] = [resolve(ROOT, 'node_modules', script), `node_modules/.bin/${name}`];
  // Wine's cmd.exe ends npm's shim at its `goto`. This one is of Yarn's kind.
  if (IS_WINE) return void project.write(`${shim}.cmd`, `@node "${target}" %*\r\n`);
  const ofNpm = createRequire(join(dirname(process.execPath), 'node_modules/npm/package.json'));
  await ofNpm('cmd-shim')(target, project.path(shim));
}
