import { execFileSync } from 'node:child_process';
import { globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { OUT } from '../../../scripts/checkout.mjs';
import { NOTICES, noticesFor } from '../../../scripts/package/notices.ts';
import { stageApp, stageModules } from '../../../scripts/package/stage.ts';
import { needs } from '../../support/needs.ts';

const scratch = mkdtempSync(join(tmpdir(), 'twinsift-stage-'));
const app = join(scratch, 'app');
const read = (...path) => readFileSync(join(...path), 'utf8');
afterAll(() => rmSync(scratch, { recursive: true }));

/** From the header of an ELF, Mach-O or PE file. */
function builtFor(file) {
  const bytes = readFileSync(file);
  if (bytes.toString('latin1', 1, 4) === 'ELF')
    return `linux ${{ 0x3e: 'x64', 0xb7: 'arm64' }[bytes.readUInt16LE(18)]}`;
  if (bytes.readUInt32LE(0) === 0xfeedfacf)
    return `darwin ${{ 0x01000007: 'x64', 0x0100000c: 'arm64' }[bytes.readUInt32LE(4)]}`;
  return `win32 ${{ 0x8664: 'x64' }[bytes.readUInt16LE(bytes.readUInt32LE(0x3c) + 4)]}`;
}

// One after the other in one folder, as the two dmgs are built.
test.each([
  ['darwin', 'x64'],
  ['darwin', 'arm64'],
  ['win32', 'x64'],
  ['linux', 'x64'],
])(
  '%s on %s gets its own SQLite, BLAKE3 and xattr off Windows, koffi on Linux, and no other binary',
  async (platform, arch) => {
    await stageModules(app, { platform, arch });
    const binaries = globSync('**/*.{node,dll,dylib,so,so.*,exe}', { cwd: app }).sort();
    const names = [
      ...(platform === 'linux' ? ['koffi'] : []),
      ...(platform === 'win32' ? [] : ['blake', 'xattr']),
      'sqlite',
    ];
    expect(binaries).toEqual(names.map((name) => expect.stringContaining(name)));
    for (const file of binaries) expect(builtFor(join(app, file))).toBe(`${platform} ${arch}`);
  },
);

// A scan would go on without it, only slower, so no other test would notice a missing file.
test('koffi works from the files that are packed for Linux', async () => {
  needs('Linux calls');
  await stageModules(app, { platform: 'linux', arch: process.arch });
  const call = "require('koffi').load('libc.so.6').func('int getppid()')()";
  expect(Number(execFileSync(process.execPath, ['--print', `String(${call})`], { cwd: app }))).toBe(
    process.pid,
  );
});

test.each([
  ['win32', 'ia32', /needs .*better-sqlite3.*win32-ia32\.node, which is missing/],
  ['linuxmusl', 'x64', /needs @napi-rs\/blake-hash-linuxmusl-x64/],
])('the build fails for %s on %s, which lacks a binary', async (platform, arch, message) => {
  await expect(stageModules(app, { platform, arch })).rejects.toThrow(message);
});

test('the app has every chunk that it loads, and no other', () => {
  stageApp(app);
  const entries = ['index', 'engine', 'file-worker', 'clean-worker', 'decode-worker'];
  const loaded = new Set(entries.map((name) => `${name}.cjs`));
  for (const file of loaded) {
    for (const [, chunk] of read(OUT, 'main', file).matchAll(/["']\.\/([\w.-]+\.cjs)["']/g))
      loaded.add(chunk);
  }
  expect(globSync('*', { cwd: join(app, 'main') }).sort()).toEqual([...loaded, 'kernels.wasm'].sort());
});

test('the notices name what is bundled or shipped, and the LGPL libraries inside', () => {
  stageApp(app);
  const notices = read(app, NOTICES);
  const bundled = ['react-dom', 'scheduler', 'zod', 'music-metadata', 'strtok3'];
  const shipped = ['electron', 'sharp', 'semver', 'better-sqlite3', '@napi-rs/blake-hash', 'hash-wasm'];
  for (const name of [...bundled, ...shipped]) {
    expect(notices).toMatch(new RegExp(`^${name} \\d`, 'm'));
  }
  expect(notices).toMatch(/libvips +\| LGPLv3/);
  expect(notices).toMatch(/libde265[^]*GNU LESSER GENERAL PUBLIC LICENSE[^]*GNU GENERAL PUBLIC LICENSE/);
  expect(notices).not.toMatch(/^(commander|vitest|node) \d/m);
  expect(read(OUT, NOTICES)).toMatch(/^commander \d/m);
});

test('a package whose terms are not known stops the build', () => {
  const folder = join(scratch, 'unknown');
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'unknown', version: '1.0.0' }));
  expect(() => noticesFor([folder])).toThrow('unknown has no licence file');
});
