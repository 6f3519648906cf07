import { compileFunction } from 'node:vm';
import { transformSync, type TransformOptions } from 'esbuild';
import ts from 'typescript';
import { transform } from '../../src/transform/transform';

const esbuild = (options: TransformOptions) => (text: string) =>
  transformSync(text, { loader: 'ts', format: 'cjs', sourcemap: 'inline', sourcefile: 'written.ts', ...options }).code;

const tsc = (target: ts.ScriptTarget) => (text: string) => {
  const maps = { inlineSourceMap: true, inlineSources: true };
  const compilerOptions = { target, module: ts.ModuleKind.CommonJS, ignoreDeprecations: '6.0', ...maps };
  return ts.transpileModule(text, { fileName: 'written.ts', compilerOptions }).outputText;
};

export const compilers = {
  'no compiler': (text: string) => text,
  "esbuild with tsx's settings": esbuild({ minifyWhitespace: true, keepNames: true }),
  'esbuild, minified': esbuild({ minify: true }),
  'esbuild, minified, ES2015': esbuild({ minify: true, target: 'es2015' }),
  'tsc, ES2015': tsc(ts.ScriptTarget.ES2015),
  'tsc, ES5': tsc(ts.ScriptTarget.ES5),
};

export const PATH = '/program/running.js';

export function runAsCommonJs(text: string, keepVariables: boolean) {
  const module = { exports: {} };
  const code = transform(text, { path: PATH, keepVariables, format: 'commonjs' });
  const wrapper = compileFunction(code, ['exports', 'require', 'module', '__filename'], { filename: PATH });
  wrapper.call(module.exports, module.exports, require, module, PATH);
}
