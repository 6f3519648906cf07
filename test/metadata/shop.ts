// A program whose decorator metadata only a compiler that sees all of its files gets right.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import type { Project } from '../support/project';

const MAIN = join('src', 'main.ts');

export const DECORATORS = { experimentalDecorators: true, emitDecoratorMetadata: true, target: 'es2022', types: [] };

export function tsconfig(compilerOptions: object = {}, rest: object = {}) {
  return JSON.stringify({ compilerOptions: { ...DECORATORS, ...compilerOptions }, ...rest });
}

/** `type` is the word in front of an import that is only a type, for compilers that see one file at a time. */
export function shop(format: 'module' | 'commonjs', type = '') {
  return {
    'package.json': JSON.stringify({ type: format }),
    'config/base.json': `// shared\n${tsconfig({ paths: { '@lib/*': ['../src/lib/*'] } })}`,
    'tsconfig.json': JSON.stringify({
      extends: './config/base.json',
      compilerOptions: { module: 'nodenext', noEmit: true, declaration: true, incremental: true, outDir: 'dist' },
      include: ['src'],
    }),
    'src/lib/stock.ts': `
      export class Stock { count = 3; }
      export interface Options { size: number }
      export enum Role { Admin = 'admin' }
      export type Id = number;
      export const Mark = (): any => () => {};
    `,
    'src/lib/index.ts': `export { Stock, Role, Mark, ${type}Options, ${type}Id } from './stock.js';\n`,
    'src/late.ts': `
      import { Mark, Stock } from './lib/stock.js';
      @Mark()
      export class Late { constructor(readonly stock: Stock) {} }
    `,
    'src/main.ts': `
      import 'reflect-metadata';
      import { Mark, Role, Stock, ${type}Options, ${type}Id } from '@lib/index.js';
      @Mark()
      class Shop {
        constructor(private stock: Stock, @Mark() options?: Options, role?: Role, id?: Id) {}
        sell(wanted: number): number {
          const left: string = this.stock.count - wanted;
          return left;
        }
      }
      const typesOf = (type: object) => Reflect.getMetadata('design:paramtypes', type).map((each: Function) => each.name ?? 'an enum');
      console.log('Shop:', typesOf(Shop).join());
      new Shop({ count: 3 }).sell(1);
      import('./late.js').then(({ Late }) => console.log('Late:', typesOf(Late).join()));
    `,
  };
}

export async function debugShop(project: Project, types = 'Stock,Object,String,Number') {
  const commands = [
    'break 7',
    'continue',
    'p wanted',
    'p typeof Mark',
    'p Stock',
    'next',
    'p left',
    'where',
    'continue',
  ];
  const { stops, replies, stderr, status } = await project.debug(['--quit', 'src/main.ts'], commands);
  assert.deepEqual([stderr, status, stops.slice(1)], ['', 0, [`${MAIN}:7`, `${MAIN}:8`]]);
  assert.equal(/^Shop: (.*)$/m.exec(replies[1])?.[1], types);
  assert.deepEqual([...replies.slice(2, 5), replies[6]], ['1', "'function'", '[class Stock]', '2']);
  assert.match(
    replies[7].replaceAll(MAIN, 'src/main.ts'),
    /^--> #0 {2}Shop.sell\(wanted=1\) at src\/main.ts:8\n +#1 {2}<top level> at src\/main.ts:13$/,
  );
  assert.match(replies[8], /^Late: Stock$/m);
}
