import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default typescript.config(
  { ignores: ['**/dist', '**/coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // These call functions only to have them run.
  { files: ['bench/false-alarms/**'], rules: { '@typescript-eslint/no-unused-expressions': 'off' } },
  {
    files: ['runtime/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(?![.#])|/src/', allowTypeImports: true, message: 'The runtime has no dependencies.' }] },
      ],
    },
  },
  // A rest parameter allocates an array on every call, and spreading one runs the program's array iterator.
  { files: ['runtime/track.ts'], rules: { 'prefer-rest-params': 'off' } },
);
