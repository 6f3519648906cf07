import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import tsbug from './test/lint/rules.mjs';

// What each folder of src may import besides itself and support, and then only through that folder's index.ts.
const layers = {
  support: [],
  protocol: ['values'],
  terminal: [],
  realm: [],
  values: [],
  inspector: [],
  sources: [],
  metadata: [],
  transform: ['sources'],
  agent: ['protocol', 'realm', 'values', 'transform', 'sources'],
  launch: ['protocol', 'terminal', 'inspector', 'agent', 'metadata'],
  session: ['protocol', 'realm', 'inspector', 'sources', 'transform', 'agent', 'values'],
  commands: ['protocol', 'session', 'sources'],
  repl: ['protocol', 'terminal', 'commands', 'session', 'sources'],
  embed: ['protocol', 'terminal', 'realm', 'agent', 'inspector', 'launch', 'commands', 'repl'],
  dap: ['protocol', 'launch', 'commands', 'session', 'sources'],
  mcp: ['protocol', 'launch', 'commands', 'repl', 'session'],
  cli: ['terminal', 'inspector', 'launch', 'commands', 'repl'],
  api: ['realm'],
  filterlogs: [],
  debuglog: ['values', 'sources'],
  tracing: ['realm', 'values', 'sources'],
};

const layerRules = Object.entries(layers).map(([layer, allowed]) => ({
  files: [`src/${layer}/**`],
  rules: { 'tsbug/layers': ['error', allowed] },
}));

// Node's globals that the agent's realm has. They are safe there, as the language's own are.
const IN_REALM =
  /^(Buffer|TextDecoder|URL|performance|process|require|module|__\w+|(set|clear)(Timeout|Interval|Immediate))$/;
const OF_PROGRAM = ':matches([name=programGlobal], [callee.name=programBuiltIn])';

// The three kinds of code that run in a debugged program: see "The agent's realm" in docs/architecture.md.
const inProgramRules = [
  {
    files: ['src/{agent,realm,sources,transform,values}/**', 'src/embed/{other-debugger,seat,stops,summon}.ts'],
    rules: {
      'no-restricted-globals': ['error', ...Object.keys(globals.node).filter((name) => !IN_REALM.test(name))],
      'no-restricted-syntax': [
        'error',
        {
          selector: `CallExpression > MemberExpression.callee ${OF_PROGRAM}`,
          message: 'The program may have replaced this.',
        },
      ],
    },
  },
  {
    files: ['src/api/**', 'src/realm/{enter,library}.ts', 'src/support/library/{embed-api,taken}.ts'],
    rules: { 'tsbug/no-program-built-ins': 'error' },
  },
  {
    files: ['src/{session,sources,transform}/**', 'src/realm/remote.ts'],
    rules: { 'tsbug/plain-sent-code': 'error' },
  },
];

const ASK_PLATFORM = 'What differs between systems belongs in src/support/platform.';

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,mts,cts,tsx}'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'tsbug/no-cycles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['src/**'],
    ignores: ['src/support/platform/**'],
    rules: {
      'no-restricted-properties': ['error', { object: 'process', property: 'platform', message: ASK_PLATFORM }],
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '/platform/(system|processes/proc)$', message: ASK_PLATFORM }] },
      ],
    },
  },
  layerRules,
  { plugins: { tsbug } },
  inProgramRules,
);
