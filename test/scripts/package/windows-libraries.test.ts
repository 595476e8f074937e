import { execFileSync } from 'node:child_process';
import { cpSync, globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { AfterPackContext } from 'electron-builder';
import { afterAll, expect, test } from 'vitest';
import lock from '../../../package-lock.json' with { type: 'json' };
import { ROOT } from '../../../scripts/checkout.mjs';
import { binaryPackage } from '../../../scripts/package/app-modules.ts';
import { release } from '../../../scripts/package/configure.ts';
import { readImports } from '../../../scripts/package/pe-imports.ts';
import { stageModules } from '../../../scripts/package/stage.ts';
import { checkWindowsImports } from '../../../scripts/package/windows-libraries.ts';
import { needs } from '../../support/needs.ts';

const scratch = mkdtempSync(join(tmpdir(), 'twinsift-imports-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const sqlite = (arch: string) => join(ROOT, `node_modules/better-sqlite3/prebuilds/win32-${arch}.node`);
const SQLITE = sqlite('x64');
const BLAKE = join(await binaryPackage('@napi-rs/blake-hash-win32-x64-msvc'), 'blake.win32-x64-msvc.node');

function folderWith(files: Record<string, Buffer | string>): string {
  const folder = mkdtempSync(join(scratch, 'app-'));
  for (const [name, source] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof source === 'string' ? readFileSync(source) : source);
  }
  return folder;
}

/** The SQLite binary, with the name of one import replaced. */
function importing(from: string, to: string): Buffer {
  const text = readFileSync(SQLITE, 'latin1');
  return Buffer.from(text.replaceAll(from, to.padEnd(from.length, '\0')), 'latin1');
}

test.each(['a.node', 'deep/er/a.dll', 'A.EXE'])(
  '%s is refused if it needs the Visual C++ runtime',
  (name) => {
    const folder = folderWith({ [name]: BLAKE });
    expect(() => checkWindowsImports(folder)).toThrow(`:\n  ${join(name)} imports VCRUNTIME140.dll\nIf`);
  },
);

test('a shipped library counts beside the binary or the program, and nowhere else', () => {
  const check = (library: string) => () =>
    checkWindowsImports(folderWith({ 'addon/blake.node': BLAKE, [library]: SQLITE }));
  expect(check('addon/vcruntime140.dll')).not.toThrow();
  expect(check('vcruntime140.dll')).not.toThrow();
  expect(check('other/vcruntime140.dll')).toThrow('imports VCRUNTIME140.dll');
});

test('a delay import of a missing library is refused', () => {
  const folder = folderWith({ 'a.node': importing('node.exe', 'gone.dll') });
  expect(readImports(join(folder, 'a.node'))).toContainEqual({ library: 'gone.dll', delayed: true });
  expect(() => checkWindowsImports(folder)).toThrow('a.node imports gone.dll');
});

test('node.exe is refused unless its import is delayed, as the program has another name', () => {
  const folder = folderWith({ 'a.node': importing('KERNEL32.dll', 'node.exe') });
  expect(() => checkWindowsImports(folder)).toThrow('a.node imports node.exe');
});

test('a binary that cannot be read is refused', () => {
  const folder = folderWith({ 'a.dll': readFileSync(BLAKE).subarray(0, 2000) });
  expect(() => checkWindowsImports(folder)).toThrow(/imports of .*a\.dll cannot be read/);
});

test('staging for Windows fails on such a binary', async () => {
  const staged = stageModules(folderWith({}), { platform: 'win32', arch: 'x64', sqliteBinding: BLAKE });
  await expect(staged).rejects.toThrow('better_sqlite3.node imports VCRUNTIME140.dll');
});

test('a release for Windows fails on such a binary anywhere in the packed app', () => {
  const afterPack = release({}).afterPack as (context: Partial<AfterPackContext>) => void;
  const appOutDir = folderWith({ 'Twinsift.exe': BLAKE });
  expect(() => afterPack({ electronPlatformName: 'win32', appOutDir })).toThrow('Twinsift.exe imports');
});

/** The Windows binaries that npm installs with the command. */
async function installedBinaries(arch: string): Promise<string> {
  const folder = folderWith({ 'sqlite/sqlite.node': sqlite(arch) });
  const packages: Record<string, { dev?: boolean; os?: string[]; cpu?: string[] }> = lock.packages;
  for (const [path, { dev, os, cpu }] of Object.entries(packages)) {
    if (dev || os?.join() !== 'win32' || !cpu?.includes(arch)) continue;
    const name = path.replace('node_modules/', '');
    // Extended attributes are not read on Windows, so that addon is never loaded there.
    if (name.startsWith('@napi-rs/xattr')) continue;
    cpSync(await binaryPackage(name), join(folder, name), { recursive: true });
  }
  return folder;
}

test.each(['x64', 'arm64'])(
  'of the command’s binaries for %s, only BLAKE3, which has a fallback, needs more than Windows',
  async (arch) => {
    const folder = await installedBinaries(arch);
    expect(globSync('**/libvips-42.dll', { cwd: folder })).toHaveLength(1);
    expect(() => checkWindowsImports(folder)).toThrow(/:\n.*blake.*\.node imports VCRUNTIME140\.dll\nIf/);
  },
);

// GNU objdump lists no delay imports.
test('objdump finds the same imports', async () => {
  needs('x64 objdump');
  const folder = await installedBinaries('x64');
  const files = globSync('**/*.{node,dll}', { cwd: folder }).map((file) => join(folder, file));
  expect(files.length).toBeGreaterThan(4);
  for (const file of files) {
    const dump = execFileSync('objdump', ['-p', file], { encoding: 'utf8', maxBuffer: Infinity });
    const listed = [...dump.matchAll(/DLL Name: (.+)/g)].map(([, library]) => ({
      library,
      delayed: false,
    }));
    expect(readImports(file).filter(({ delayed }) => !delayed)).toEqual(listed);
  }
});
