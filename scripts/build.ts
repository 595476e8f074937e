import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { KERNELS } from '../electron/engine/system/entry.ts';
import manifest from '../package.json' with { type: 'json' };
import { OUT, ROOT } from './checkout.mjs';
import { compileKernels } from './kernels.ts';
import { allBundles } from './package/bundle-contents.ts';
import { NOTICES, writeNotices } from './package/notices.ts';

const SOURCE_FOLDERS = ['electron', 'kernels', 'renderer', 'shared', 'resources', 'scripts/package'];
const SOURCE_FILES = [
  'package.json',
  'package-lock.json',
  'electron.vite.config.ts',
  'scripts/build.ts',
  'scripts/kernels.ts',
];
const STAMP = join(OUT, 'sources.sha1');
const PRODUCTS = ['sources.sha1', 'main', 'preload', 'renderer', 'contents', 'icon.png', NOTICES];
const ICON_SIZE = 256;

export async function build(): Promise<void> {
  const sources = hashOfSources();
  rmSync(STAMP, { force: true });
  console.error(`Building into ${relative(ROOT, OUT)}`);
  process.env.TWINSIFT_OUT = OUT;
  const electronVite = await import('electron-vite');
  await electronVite.build({ logLevel: 'warn' });
  await compileKernels(join(OUT, 'main', KERNELS));
  // With this, Electron runs the folder as an app, wherever TWINSIFT_OUT has put it.
  const { name, productName, version } = manifest;
  const app = { name, productName, version, main: 'main/index.cjs' };
  writeFileSync(join(OUT, 'package.json'), JSON.stringify(app));
  writeNotices(OUT, allBundles(OUT));
  const { default: sharp } = await import('sharp');
  await sharp(join(ROOT, 'resources/icon.svg')).resize(ICON_SIZE).toFile(join(OUT, 'icon.png'));
  writeFileSync(STAMP, sources);
}

export async function buildIfStale(): Promise<void> {
  const whole = PRODUCTS.every((name) => existsSync(join(OUT, name)));
  if (!whole || readFileSync(STAMP, 'utf8') !== hashOfSources()) await build();
}

function hashOfSources(): string {
  const files = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(ROOT, join(entry.parentPath, entry.name))),
  );
  const hash = createHash('sha1');
  for (const file of [...SOURCE_FILES, ...files.sort()]) {
    hash.update(`${file}\0`).update(readFileSync(join(ROOT, file)));
  }
  return hash.digest('hex');
}
