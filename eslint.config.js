import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

const RAW_IPC = [
  'Identifier[name=/^ipc(Main|Renderer)$/]',
  'MemberExpression[object.property.name="webContents"][property.name=/^(send|ipc)$/]',
].map((selector) => ({
  selector,
  message: 'Use the contract in shared/ipc.ts. Only electron/main/ipc.ts and the preload touch raw IPC.',
}));

const STATEMENT = String.raw`/\b(SELECT|WHERE|ORDER BY|INSERT INTO|DELETE FROM|UPDATE \w+ SET)\b/`;
const SQL = [
  'MemberExpression[property.name=/^(sql|db)$/]',
  `Literal[value=${STATEMENT}]`,
  `TemplateElement[value.raw=${STATEMENT}]`,
].map((selector) => ({ selector, message: 'SQL belongs in electron/engine/store/.' }));

/** The modules that may write. Only the first changes users' files. */
const WRITERS = [
  'electron/engine/change/disk.ts',
  // Sets the times of a file that disk.ts has made and holds open.
  'electron/engine/system/file-times.ts',
  // An empty folder, for a moment, that shows whether two paths are one.
  'electron/engine/files/identity/marker.ts',
  // The report that the user named.
  'electron/engine/report/output.ts',
  // A temporary copy of a photo manager's catalog.
  'electron/engine/store/photo-managers/snapshot.ts',
  // Temporary copies of archives' members, in the data folder.
  'electron/engine/files/sources/spool.ts',
  // The app's own files.
  'electron/engine/base/{paths,settings}.ts',
  'electron/engine/store/{database,cache/thumbnails}.ts',
  'electron/engine/jobs/sample/library.ts',
  'electron/main/{about,index,log,window-place}.ts',
];

const WRITING_CALLS =
  'appendFile chmod chown copyFile cp fchmod fchown ftruncate futimes lchown link lutimes mkdir mkdtemp rename rm rmdir symlink truncate unlink utimes write writeFile writev'
    .split(' ')
    .flatMap((name) => [name, `${name}Sync`]);

export default defineConfig(
  { ignores: ['out/', 'dist/'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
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
    rules: { 'no-restricted-syntax': ['error', ...RAW_IPC, ...SQL] },
  },
  { files: ['electron/engine/store/**'], rules: { 'no-restricted-syntax': ['error', ...RAW_IPC] } },
  { files: ['electron/{main/ipc,preload/index}.ts'], rules: { 'no-restricted-syntax': ['error', ...SQL] } },
  {
    files: ['electron/**'],
    ignores: WRITERS,
    rules: {
      'no-restricted-imports': [
        'error',
        ...['fs', 'node:fs', 'fs/promises', 'node:fs/promises'].map((name) => ({
          name,
          importNames: ['default', 'promises', 'createWriteStream', ...WRITING_CALLS],
          message: "Users' files are changed by electron/engine/change/disk.ts alone.",
        })),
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
