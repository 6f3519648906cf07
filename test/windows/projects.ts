import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { Project, ROOT } from '../support/project';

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

/** Gives the project a command, by the code with which npm writes one. A relative `script` is in a package. */
export async function addCommand(project: Project, name: string, script: string): Promise<void> {
  const ofNpm = createRequire(join(dirname(process.execPath), 'node_modules/npm/package.json'));
  await ofNpm('cmd-shim')(resolve(ROOT, 'node_modules', script), project.path(`node_modules/.bin/${name}`));
}
