import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// What each folder of src may import besides itself and support. This is what keeps imports pointing one way.
const layers = {
  support: [],
  realm: [],
  values: [],
  inspector: [],
  sources: [],
  transform: ['sources'],
  agent: ['realm', 'values', 'transform', 'sources'],
  metadata: [],
  launch: ['inspector', 'agent', 'metadata'],
  session: ['realm', 'inspector', 'sources', 'agent', 'values'],
  commands: ['session', 'sources'],
  repl: ['commands', 'session', 'sources'],
  embed: ['agent', 'inspector', 'launch', 'session', 'commands', 'repl', 'sources'],
  api: ['realm'],
  filterlogs: [],
  debuglog: ['values', 'sources'],
  tracing: ['values', 'sources'],
};

const layerRules = Object.entries(layers).map(([layer, allowed]) => {
  const forbidden = [...Object.keys(layers), 'cli', 'entries'].filter(
    (other) => ![layer, 'support', ...allowed].includes(other),
  );
  const pattern = { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: `src/${layer} may not import this layer.` };
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
});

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
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  layerRules,
);
