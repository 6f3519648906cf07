// ESLint rules that keep imports pointing one way. Imports of types count too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const SOURCE = resolve(import.meta.dirname, '../../src');

const importsByFile = new Map();

function fileOf(importer, specifier) {
  const path = resolve(dirname(importer), specifier);
  return [`${path}.ts`, `${path}/index.ts`].find(existsSync);
}

/** A visitor that calls `check` with each relative import, and the file that it means. */
function eachImport({ filename }, check) {
  return {
    'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
      const file = source?.value.startsWith('.') && fileOf(filename, source.value);
      if (file) check(source, file);
    },
  };
}

export const layers = {
  meta: {
    schema: [{ type: 'array' }],
    messages: {
      layer: 'src/{{own}} may not import src/{{other}}.',
      inside: 'Import this from the index of src/{{other}}.',
    },
  },
  create(context) {
    const [own] = relative(SOURCE, context.filename).split('/');
    return eachImport(context, (node, file) => {
      const [other, ...rest] = relative(SOURCE, file).split('/');
      if (other === own || other === 'support') return;
      const messageId = !context.options[0].includes(other) ? 'layer' : rest.join() !== 'index.ts' && 'inside';
      if (messageId) context.report({ node, messageId, data: { own, other } });
    });
  },
};

export const noCycles = {
  meta: { messages: { cycle: 'This import leads back here: {{way}}.' } },
  create: (context) =>
    eachImport(context, (node, file) => {
      const way = wayBetween(file, context.filename)?.map((each) => relative(SOURCE, each));
      if (way) context.report({ node, messageId: 'cycle', data: { way: way.join(' → ') } });
    }),
};

function wayBetween(start, goal) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    if (file === goal) return way;
    for (const next of importsOf(file)) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
  return undefined;
}

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const names = ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName);
    importsByFile.set(
      file,
      names.flatMap((name) => (name.startsWith('.') && fileOf(file, name)) || []),
    );
  }
  return importsByFile.get(file);
}
