import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { listPackage } from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { expect, test } from '@playwright/test';
import { ROOT } from '../../scripts/checkout.mjs';
import { TEST_BUILD } from '../../scripts/package/configure.ts';
import { picture } from '../support/pictures.ts';
import { install, startInstalled, type Installed, type Running } from './support/installed.ts';
import { drag } from './support/launch.ts';
import { writeCopies } from './support/library.ts';
import { button, groupRows, openReview } from './support/screens.ts';

test.skip(process.platform !== 'linux', 'The package under test is a deb.');
test.describe.configure({ mode: 'serial' });

let scratch: string;
let installed: Installed;
let running: Running;

test.beforeAll(async () => {
  test.setTimeout(600_000);
  scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'twinsift-package-')));
  fs.chmodSync(scratch, 0o755);
  installed = await install(scratch);
});

test.afterAll(async () => {
  await running?.close();
  installed?.remove();
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  if (installed) expect(fs.lstatSync(installed.command, { throwIfNoEntry: false })).toBeUndefined();
});

const read = (...path: string[]) => fs.readFileSync(join(...path), 'utf8');
const filesIn = (folder: string) =>
  fs
    .readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => fs.statSync(join(folder, name)).isFile())
    .sort();

function family(pid: number | string): string[] {
  const children = fs
    .globSync(`/proc/${pid}/task/*/children`)
    .flatMap((file) => read(file).match(/\d+/g) ?? []);
  return [String(pid), ...children.flatMap(family)];
}

test('the deb says that it is no release, recommends ffmpeg, and its menu entry takes folders', () => {
  expect(basename(installed.deb)).toContain('NOT-A-RELEASE');
  const control = execFileSync('dpkg-deb', ['--field', installed.deb], { encoding: 'utf8' });
  expect(control).toContain(`Package: ${TEST_BUILD}\n`);
  expect(control).toMatch(/^Recommends: ffmpeg/m);
  const entry = read(installed.root, `usr/share/applications/${TEST_BUILD}.desktop`);
  expect(entry).toContain(`Exec=/opt/${TEST_BUILD}/${TEST_BUILD} %F\n`);
  expect(entry).toContain('MimeType=inode/directory;');
  expect(read(installed.root, `usr/share/icons/hicolor/scalable/apps/${TEST_BUILD}.svg`)).toContain('<svg');
  if (installed.root === '/')
    expect(fs.statSync(join(installed.folder, 'chrome-sandbox'))).toMatchObject({ uid: 0, mode: 0o104755 });
});

test('the fuses are set', async () => {
  const wire = await getCurrentFuseWire(join(installed.folder, TEST_BUILD));
  const fuses = {
    RunAsNode: '0',
    EnableNodeOptionsEnvironmentVariable: '0',
    EnableNodeCliInspectArguments: '0',
    GrantFileProtocolExtraPrivileges: '0',
    EnableEmbeddedAsarIntegrityValidation: '1',
    OnlyLoadAppFromAsar: '1',
  };
  for (const [name, state] of Object.entries(fuses)) {
    expect(String.fromCharCode(wire[FuseV1Options[name]]), name).toBe(state);
  }
});

test('the package holds the notices, three native modules, and nothing that the app does not load', () => {
  const resources = join(installed.folder, 'resources');
  expect(fs.readdirSync(resources).sort()).toEqual(['app.asar', 'app.asar.unpacked', 'apparmor-profile']);
  expect(fs.readdirSync(installed.folder)).toEqual(
    expect.arrayContaining(['LICENSE.electron.txt', 'LICENSES.chromium.html']),
  );
  const packed = listPackage(join(resources, 'app.asar'), { isPack: false });
  expect(packed).toEqual(expect.arrayContaining(['/icon.png', '/main/decode-worker.cjs']));
  const unwanted =
    /\.([cm]?ts|tsx|map|md|c|h|[ch]pp|gyp|mjs)$|\/cli\.c?js|\/node\/|darwin|win32|musl|sharp-linux/;
  expect(packed.filter((path) => unwanted.test(path))).toEqual([]);
  expect(filesIn(join(resources, 'app.asar.unpacked'))).toEqual([
    'LICENSE',
    'THIRD-PARTY-NOTICES.txt',
    expect.stringMatching(/magick\.wasm$/),
    expect.stringMatching(/sharp-wasm32.*\.js$/),
    expect.stringMatching(/sharp-wasm32.*\.wasm$/),
    expect.stringMatching(/koffi\.node$/),
    expect.stringMatching(/blake-hash-linux.*\.node$/),
    expect.stringMatching(/xattr-linux.*\.node$/),
    expect.stringMatching(/better-sqlite3.*\.node$/),
    expect.stringMatching(/libheif-bundle\.js$/),
  ]);
});

test('installed, it finds copies and look-alikes, exports, cleans up and undoes, for a user who is not root', async () => {
  for (let folder = installed.folder; folder !== '/'; folder = dirname(folder)) {
    expect(fs.existsSync(join(dirname(folder), 'node_modules')), 'modules above the app').toBe(false);
  }
  const home = join(scratch, 'home');
  const library = join(home, 'library');
  writeCopies(library, fs.readFileSync(join(ROOT, 'test/e2e/support/coast.heic')), 'phone/coast.heic');
  writeCopies(library, await picture(3, 1920, 1280).resize(600).jpeg().toBuffer(), 'sent/coast.jpg');
  writeCopies(library, await picture(1, 900, 600).jpeg().toBuffer(), 'phone/hills.jpg', 'backup/hills.jpg');
  const filming = '-v error -f lavfi -i testsrc=s=320x180:d=1 -f matroska -'.split(' ');
  writeCopies(library, execFileSync('ffmpeg', filming), 'phone/clip.mkv', 'backup/clip.mkv');
  const contents = () =>
    filesIn(library).map((name) => [name, fs.readFileSync(join(library, name), 'base64')]);
  const before = contents();
  fs.mkdirSync(join(home, 'Documents'));

  // SQLite has to come from the package, whatever the environment says.
  running = await startInstalled(installed.command, home, { TWINSIFT_SQLITE_BINDING: join(home, 'absent') });
  const { page, xdotool } = running;
  await button(page, 'Add folder').waitFor();
  await drag(page, [library], ['dragEnter', 'dragOver', 'drop']);
  await button(page, 'Find duplicates').click();
  await openReview(page);
  // A film's size comes from MediaInfo, a preview from sharp, and a HEIC's pixels from libheif.
  await expect(groupRows(page).filter({ hasText: 'clip.mkv' })).toContainText('320 × 180');
  await expect(groupRows(page).filter({ hasText: 'hills.jpg' })).toContainText('2 exact copies');
  await button(page, /^Look-alikes/).click();
  await expect(groupRows(page)).toHaveText([/coast\.heic/]);
  await expect(groupRows(page).locator('img').first()).toHaveJSProperty('naturalWidth', 320);

  const processes = family(running.pid);
  const statuses = processes.map((pid) => read(`/proc/${pid}/status`));
  expect(statuses.filter((status) => /^Uid:\t0\t/m.test(status))).toEqual([]);
  if (running.sandboxed) {
    const renderer = processes.findIndex((pid) => read(`/proc/${pid}/cmdline`).includes('--type=renderer'));
    expect(statuses[renderer], 'the page is in a namespace of its own').toMatch(/^NSpid:\t\d+\t\d+/m);
    expect(statuses[renderer]).toMatch(/^Seccomp:\t2/m);
  }

  const reports = () => fs.globSync('{,Documents/}*.json', { cwd: home });
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: 'JSON' }).click();
  const saveDialog = xdotool('search', '--sync', '--onlyvisible', '--name', '^Export report$');
  xdotool('windowfocus', '--sync', saveDialog);
  // Takes the name that it offers. GTK ignores the key until it has read the folder.
  await expect(async () => {
    if (reports().length === 0) xdotool('key', 'Return');
    await expect(page.getByText(/^Saved .*\.json/)).toBeVisible({ timeout: 3000 });
  }).toPass({ timeout: 60_000 });
  const { groups, skipped } = JSON.parse(read(home, reports()[0]));
  expect(skipped).toEqual([]);
  expect(
    groups.map(({ match, files }) => [match, ...files.map(({ path }) => basename(path))]).sort(),
  ).toEqual([
    ['identical', 'clip.mkv', 'clip.mkv'],
    ['identical', 'hills.jpg', 'hills.jpg'],
    ['similar', 'coast.heic', 'coast.jpg'],
  ]);

  await page
    .getByRole('contentinfo')
    .getByRole('button', { name: /Move 2 files/ })
    .click();
  await page.getByRole('dialog').getByRole('button', { name: 'Move 2 files to Trash' }).click();
  await page.getByRole('dialog', { name: 'Moved 2 files to Trash' }).waitFor();
  expect(filesIn(library)).toHaveLength(4);
  expect(filesIn(join(home, '.local/share/Trash/files'))).toEqual([
    expect.stringMatching(/^clip/),
    expect.stringMatching(/^hills/),
  ]);
  await button(page, 'Undo').click();
  await page.getByRole('dialog', { name: 'Brought back 2 files' }).waitFor();
  expect(contents()).toEqual(before);
});
