import { spawnSync } from 'node:child_process';
import { join, posix } from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/checkout.mjs';
import { scratch, writeTree } from '../support/scratch.ts';

// The project's own configuration, less the rules that need the file to exist for the compiler.
const eslint = new ESLint({ overrideConfig: ts.configs.disableTypeChecked });

async function brokenRules(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

/** A file, what it imports, and the rule that this breaks. */
const IMPORTS = [
  ['renderer/ui/a.ts', '../../electron/engine/base/x.ts', 'the page uses shared only'],
  ['renderer/ui/b.ts', 'node:fs', 'no Node in the page'],
  ['renderer/ui/c.ts', 'electron', 'Electron in main and the preload only'],
  ['renderer/ui/d.ts', '../state/x.ts', "the window's layers"],
  ['renderer/features/a/a.ts', '../b/x.ts', 'features stay apart'],
  ['renderer/features/a/b.ts', '../../state/x.ts'],
  ['shared/a.ts', '../electron/engine/base/x.ts', 'shared stands alone'],
  ['electron/engine/files/a.ts', '../store/x.ts', "the engine's layers"],
  ['electron/engine/change/a.ts', '../match/x.ts', "the engine's layers"],
  ['electron/engine/change/b.ts', '../store/x.ts'],
  ['electron/engine/elsewhere/a.ts', '../base/x.ts', "the engine's layers: a file outside them"],
  ['electron/engine/files/b.ts', 'react', 'React in the page only'],
  ['electron/engine/files/c.ts', '../../main/x.ts', 'the engine uses shared only'],
  ['electron/engine/files/d.ts', './e.ts', 'no cycle'],
  ['electron/engine/files/e.ts', './d.ts', 'no cycle'],
  ['electron/engine/rules/a.ts', 'node:fs', 'rules are pure'],
  ['electron/engine/jobs/a.ts', 'better-sqlite3', 'SQLite in store/ only'],
  ['electron/cli/a.ts', '../engine/store/x.ts', 'front ends use api.ts and base/ only'],
  ['electron/cli/b.ts', '../engine/base/x.ts'],
  ['electron/main/a.ts', '../../renderer/state/x.ts', 'main has no page or command'],
  ['electron/preload/a.ts', '../engine/base/x.ts', 'the preload uses shared only'],
];

test('each import across the layers is refused, also of a type alone', () => {
  const root = scratch();
  const files = IMPORTS.flatMap(([file, target]) =>
    target.endsWith('/x.ts') ? [[posix.join(file, '..', target), 'export type A = 1;']] : [],
  );
  for (const [file, target] of IMPORTS)
    files.push([file, `import type { A } from '${target}'; export type B = A;`]);
  writeTree(root, Object.fromEntries(files));
  for (const name of ['electron', 'react', 'better-sqlite3'])
    writeTree(root, { [`node_modules/${name}/index.js`]: '' });
  const cruise = join(ROOT, 'node_modules/dependency-cruiser/bin/dependency-cruiser.mjs');
  const options = ['--config', join(ROOT, '.dependency-cruiser.cjs'), '--output-type', 'json'];
  const { stdout } = spawnSync(process.execPath, [cruise, ...options, 'electron', 'renderer', 'shared'], {
    cwd: root,
    encoding: 'utf8',
  });
  const broken = JSON.parse(stdout).modules.flatMap(({ source, dependencies }) =>
    dependencies.flatMap(({ rules = [] }) => rules.map(({ name }) => [source, name])),
  );
  expect(broken.sort()).toEqual(IMPORTS.flatMap(([file, , rule]) => (rule ? [[file, rule]] : [])).sort());
});

test.each([
  ["export const a = globalThis.store.sql('PRAGMA x');", 'no-restricted-syntax', 'store/a'],
  ["export const a = 'id = 1 ORDER BY id';", 'no-restricted-syntax', 'store/a'],
  ["export { renameSync } from 'node:fs';", 'no-restricted-imports', 'change/disk'],
  ["export { rm } from 'node:fs/promises';", 'no-restricted-imports', 'change/disk'],
])('%s is refused outside its own place', async (code, rule, place) => {
  expect(await brokenRules('electron/engine/change/a.ts', code)).toEqual([rule]);
  expect(await brokenRules(`electron/engine/${place}.ts`, code)).toEqual([]);
});

test('raw IPC is refused outside the wrapper and the preload', async () => {
  const code = "import * as electron from 'electron'; electron.ipcMain.on('a', console.log);";
  expect(await brokenRules('electron/main/a.ts', code)).toEqual(['no-restricted-syntax']);
  expect(await brokenRules('electron/main/ipc.ts', code)).toEqual([]);
});

test('`any` is refused in the source', async () => {
  expect(await brokenRules('shared/a.ts', 'export type A = any;')).toEqual([
    '@typescript-eslint/no-explicit-any',
  ]);
});
