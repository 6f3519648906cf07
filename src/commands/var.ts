import { type Command, type Context, HALTED, type NamedValue } from './command';
import { parseWord, refuseArguments, splitWord } from './shared/arguments';
import { evaluate, inWords } from './shared/evaluate';

const KINDS = ['local', 'args', 'instance', 'const', 'global', 'all'] as const;

export const varCommand: Command = {
  name: 'var',
  aliases: ['v'],
  group: 'Values',
  usage: 'local|args|instance [EXPR]|const|global|all',
  summary: 'Print variables, one to a line.',
  details:
    "`local` is the function's own, and `instance` the fields of `this` or of EXPR. `const` is the constants, classes, enums and imports in scope. `global` is what the program put on `globalThis`, and `all` adds that to everything in scope.",
  example: 'var local',
  states: HALTED,
  takes: KINDS,
  isCode: (args) => /^([[{]|[\w$]+\s*[=:,])/.test(args),
  async run(args, context) {
    const [word, rest] = splitWord(args);
    const kind = parseWord(word.replace(/^(local|global|const)s$/i, '$1') || 'local', KINDS, 'var');
    if (kind !== 'instance') refuseArguments(rest, `var ${kind}`);
    const variables = await (kind === 'instance'
      ? fieldsOf(rest || 'this', context)
      : kind === 'global'
        ? globals(context)
        : inScope(kind, context));
    context.report({
      kind: 'variables',
      variables: kind === 'all' && !context.stop?.replay ? [...variables, ...(await globals(context))] : variables,
    });
  },
};

async function inScope(which: 'local' | 'args' | 'const' | 'all', { session, frame }: Context): Promise<NamedValue[]> {
  return inWords(await session.variables({ frame: frame?.id, which }));
}

async function fieldsOf(expression: string, context: Context): Promise<NamedValue[]> {
  const result = await evaluate(expression, 'fields', context);
  return result.kind === 'items' ? result.items.map(({ name, text = '' }) => ({ name, value: text })) : [];
}

async function globals(context: Context): Promise<NamedValue[]> {
  return (await fieldsOf('globalThis', context)).filter(({ name }) => isProgramsGlobal(name));
}

export function isProgramsGlobal(name: string): boolean {
  // The pattern has those of newer versions of Node than the one that runs the debugger, and symbols.
  return !(name in globalThis) && !/^(navigator|(local|session)Storage)$|^\[/.test(name);
}
