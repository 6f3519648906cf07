// Preloaded into a program under test. At each `debugger; // LABEL` it answers that label's questions.
import { readFileSync, writeFileSync } from 'node:fs';
import Module from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { transform } from '../../src/transform/transform';
import { Frames, type Stop } from './frames';

const folder = process.cwd();
const isOwn = (path: string) => path.startsWith(folder);

function keptModule(url: string, loaded) {
  if (!isOwn(new URL(url).pathname) || !loaded.format?.startsWith('module')) return loaded;
  const text = String(loaded.source);
  const final = loaded.format === 'module' ? text : Module['stripTypeScriptTypes'](text, { sourceUrl: url });
  return { format: 'module', source: transform(final, { path: url, keepVariables: true }), shortCircuit: true };
}

export const load = async (url, context, next) => keptModule(url, await next(url, context));

/** Stands in for the debugger's own way of passing ES modules through the transform. */
export function keepInModules() {
  if (!Module['registerHooks']) Module.register(pathToFileURL(join(dirname(__filename), 'hook.mjs')));
  else Module['registerHooks']({ load: (url, context, next) => keptModule(url, next(url, context)) });
}

function answer({ names, show }: Stop, question: string) {
  if (question === 'where') return String(names.functionName);
  if (question === 'privates') return names.privateNames.join(' ');
  const level = /^var (\w+)$/.exec(question)?.[1];
  if (!level) return show(question);
  return names.variables
    .filter((variable) => variable.level === level)
    .map(({ name }) => name)
    .join(' ');
}

if (isMainThread) {
  const compile = Module.prototype['_compile'];
  Module.prototype['_compile'] = function (text, path, ...rest) {
    return compile.call(this, isOwn(path) ? transform(text, { path, keepVariables: true }) : text, path, ...rest);
  };

  const questions = JSON.parse(readFileSync('questions.json', 'utf8'));
  const answers = Object.create(null);
  new Frames().onStop(
    (stop) => {
      const { file, offset } = stop.script.originOf(stop.offset)!;
      const label = file.line(file.positionOf(offset).line).split('// ')[1];
      answers[label] ??= Object.fromEntries(questions[label].map((each) => [each, answer(stop, each)]));
    },
    (error) => {
      console.error(error);
      process.exitCode = 1;
    },
  );
  process.on('exit', () => writeFileSync('answers.json', JSON.stringify(answers)));
}
