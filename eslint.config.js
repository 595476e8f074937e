import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';
import { importBoundaries } from './scripts/import-boundaries.mjs';

const RAW_IPC = 'Use the contract in shared/ipc.ts. Only electron/main/ipc.ts and the preload touch raw IPC.';

export default defineConfig(
  { ignores: ['out/', 'dist/'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    plugins: { twinsift: { rules: { 'import-boundaries': importBoundaries } } },
    rules: {
      'twinsift/import-boundaries': 'error',
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{electron,renderer,shared,scripts}/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['{electron,renderer,shared}/**'],
    ignores: ['electron/main/ipc.ts', 'electron/preload/index.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'Identifier[name=/^ipc(Main|Renderer)$/]', message: RAW_IPC },
        {
          selector: 'MemberExpression[object.property.name="webContents"][property.name=/^(send|ipc)$/]',
          message: RAW_IPC,
        },
      ],
    },
  },
  {
    files: ['renderer/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended],
    // This one only says that the React Compiler, which the build does not use, would skip a component.
    rules: { 'react-hooks/incompatible-library': 'off' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
