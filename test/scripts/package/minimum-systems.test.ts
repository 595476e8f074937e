import { execFileSync } from 'node:child_process';
import { globSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Packager } from 'electron-builder';
import { afterAll, expect, test } from 'vitest';
import { ROOT } from '../../../scripts/checkout.mjs';
import { stageModules } from '../../../scripts/package/stage.ts';
import { needs } from '../../support/needs.ts';

const app = mkdtempSync(join(tmpdir(), 'twinsift-minimum-'));
afterAll(() => rmSync(app, { recursive: true }));

const packager = new Packager({ projectDir: ROOT });
await packager.validateConfig();
const { deb, mac } = packager.config;

/** The newest symbol version in each release of libstdc++. */
const GLIBCXX = { 11: '3.4.29', 12: '3.4.30' };
const MACOS = { Ventura: '13.0', Sonoma: '14.0', Sequoia: '15.0' };

const byVersion = (a: string, b: string) => a.localeCompare(b, 'en', { numeric: true });
const bound = (name: string) =>
  deb.depends.find((one) => one.startsWith(`${name} (>= `))?.match(/ ([\d.]+)\)/)[1];

test.each(['x64', 'arm64'])(
  'the deb for %s asks for the glibc and libstdc++ that its binaries need',
  async (arch) => {
    needs('Linux tools');
    await stageModules(app, { platform: 'linux', arch });
    const binaries = globSync('**/*.{node,so,so.*}', { cwd: app });
    const versions = execFileSync('readelf', ['--version-info', ...binaries], { cwd: app, encoding: 'utf8' });
    const newest = (library: string) =>
      [...versions.matchAll(new RegExp(`Name: ${library}_([\\d.]+)`, 'g'))]
        .map(([, version]) => version)
        .sort(byVersion)
        .at(-1);
    expect(bound('libc6')).toBe(newest('GLIBC'));
    expect(GLIBCXX[bound('libstdc++6')]).toBe(newest('GLIBCXX'));
  },
);

test('the Mac app asks for the macOS that Electron does', () => {
  const readme = readFileSync(join(ROOT, 'node_modules/electron/README.md'), 'utf8');
  expect(mac.minimumSystemVersion).toBe(MACOS[/macOS \((\w+) and up\)/.exec(readme)[1]]);
});

test('the guide to installing states the same minimums', () => {
  const guide = readFileSync(join(ROOT, 'docs/install.md'), 'utf8');
  expect(guide).toContain(`glibc ${bound('libc6')}`);
  expect(guide).toContain(`macOS ${parseInt(mac.minimumSystemVersion)}`);
});
