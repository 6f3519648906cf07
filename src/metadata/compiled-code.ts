import fs from 'node:fs';
import { createRequire } from 'node:module';
import { comparable, withSlashes } from '../support/platform/paths';
import { type Build, isModule, outputOf, TYPESCRIPT_FILE } from './build';

// Taken now, as programs replace them in their tests.
const { existsSync, readFileSync } = fs;

interface Swc {
  transformSync(source: string, options: object): { code: string };
}

/** Whether the file's code comes from the project's compiler. Any other file is left to tsx. */
export function isCompiled({ folder, swc }: Build, path: string): boolean {
  if (!TYPESCRIPT_FILE.test(path)) return false;
  return swc ? !withSlashes(path).includes('/node_modules/') : existsSync(outputOf(folder, path));
}

export function compiledCode({ folder, swc, errors }: Build, path: string): string {
  const error = errors[comparable(path)];
  if (error) throw new SyntaxError(error);
  if (!swc) return readFileSync(outputOf(folder, path), 'utf8');
  const { jsc, ...options } = swc.options as { jsc: object };
  return (createRequire(swc.path)(swc.path) as Swc).transformSync(readFileSync(path, 'utf8'), {
    ...options,
    filename: path,
    sourceMaps: 'inline',
    minify: false,
    jsc: { ...jsc, keepClassNames: true, parser: { syntax: 'typescript', decorators: true, tsx: path.endsWith('x') } },
    module: isModule(path) ? { type: 'es6' } : { type: 'commonjs', exportInteropAnnotation: true },
  }).code;
}
