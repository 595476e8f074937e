/** The npm packages that the app loads from outside its bundles, and which of their files. */
import { cpSync, existsSync, globSync } from 'node:fs';
import { join } from 'node:path';
import lock from '../../package-lock.json' with { type: 'json' };
import { ROOT } from '../checkout.mjs';
import { cached, fetchPackage } from '../electron/cache.ts';

export interface Target {
  platform: string;
  arch: string;
  /** A build of better-sqlite3 to take the place of the prebuilt one. */
  sqliteBinding?: string;
}

interface AppModule {
  name: string;
  files: string[];
  /** The package that asks for it, where that may hold a version of its own. */
  via?: string;
}

const SQLITE = 'better-sqlite3';
const BLAKE = '@napi-rs/blake-hash';
const XATTR = '@napi-rs/xattr';
const C_LIBRARY: Record<string, string> = { linux: '-gnu' };

// The app decodes on threads, so on every system it loads sharp's WebAssembly build and never the native one.
const EVERYWHERE: AppModule[] = [
  { name: SQLITE, files: ['lib/{index,binding,database,util,sqlite-error}.js', 'lib/methods/*.js'] },
  { name: 'hash-wasm', files: ['dist/blake3.umd.min.js'] },
  { name: '@xmldom/xmldom', files: ['lib/*.js'] },
  { name: 'libheif-js', files: ['wasm-bundle.js', 'libheif-wasm/libheif-bundle.js'] },
  { name: '@imagemagick/magick-wasm', files: ['dist/index.umd.cjs', 'dist/x86/magick.wasm'] },
  { name: 'mediainfo.js', files: ['dist/cjs/!(cli).cjs', 'dist/MediaInfoModule.wasm'] },
  { name: 'sharp', files: ['dist/*.cjs'] },
  { name: '@img/colour', via: 'sharp', files: ['*.cjs'] },
  { name: 'detect-libc', via: 'sharp', files: ['lib/*.js'] },
  { name: 'semver', via: 'sharp', files: ['index.js', '{classes,functions,internal,ranges}/!(index).js'] },
  { name: '@img/sharp-wasm32', files: ['index.cjs', 'versions.json', 'lib/*.js', 'lib/*.wasm'] },
  { name: '@emnapi/runtime', via: '@img/sharp-wasm32', files: ['index.js', 'dist/emnapi.cjs{,.min}.js'] },
];

/** Loaded on Linux alone. */
const KOFFI: AppModule = { name: 'koffi', files: ['index.cjs', 'src/koffi/{index,src/static}.cjs'] };

function installed({ name, via }: Omit<AppModule, 'files'>): string {
  const nested = join(ROOT, 'node_modules', via ?? '', 'node_modules', name);
  return existsSync(nested) ? nested : join(ROOT, 'node_modules', name);
}

/** Where their licences are. The binaries of BLAKE3, xattr and koffi have theirs in the package that they belong to. */
export function appModuleFolders(): string[] {
  // npm leaves koffi out where it has no binary.
  return [...EVERYWHERE, { name: BLAKE }, { name: XATTR }]
    .map(installed)
    .concat([installed(KOFFI)].filter(existsSync));
}

/** npm installs only this machine's binaries. Another's are fetched, and checked against the lock file. */
export async function binaryPackage(name: string): Promise<string> {
  if (existsSync(installed({ name }))) return installed({ name });
  const locked = (lock.packages as Record<string, { version: string; integrity?: string }>)[
    `node_modules/${name}`
  ];
  if (!locked?.integrity) throw new Error(`The app needs ${name}, which is not in package-lock.json.`);
  const pinned = { spec: `${name}@${locked.version}`, integrity: locked.integrity };
  return cached(pinned.spec.replace('/', '+'), (scratch) => fetchPackage(pinned, scratch));
}

/** Throws if a pattern finds nothing: a package that lacks a file would fail only on a user's machine. */
function copyFiles(from: string, to: string, patterns: string[]): void {
  for (const pattern of patterns) {
    const files = globSync(pattern, { cwd: from });
    if (files.length === 0) throw new Error(`The app needs ${join(from, pattern)}, which is missing.`);
    for (const file of files) cpSync(join(from, file), join(to, file));
  }
}

/** Fills a `node_modules` folder for one platform and architecture. */
export async function copyAppModules(to: string, { platform, arch, sqliteBinding }: Target): Promise<void> {
  for (const module of EVERYWHERE) {
    copyFiles(installed(module), join(to, module.name), ['package.json', ...module.files]);
  }
  if (sqliteBinding) cpSync(sqliteBinding, join(to, SQLITE, 'build/Release/better_sqlite3.node'));
  else copyFiles(installed({ name: SQLITE }), join(to, SQLITE), [`prebuilds/${platform}-${arch}.node`]);

  // BLAKE3's Windows binary needs the Visual C++ runtime, so there the app hashes with hash-wasm.
  for (const addon of platform === 'win32' ? [] : [BLAKE, XATTR]) {
    const binary = `${addon}-${platform}-${arch}${C_LIBRARY[platform] ?? ''}`;
    copyFiles(await binaryPackage(binary), join(to, binary), ['package.json', '*.node']);
  }

  if (platform !== 'linux') return;
  const koffi = `@koromix/koffi-linux-${arch}`;
  copyFiles(installed(KOFFI), join(to, KOFFI.name), ['package.json', ...KOFFI.files]);
  copyFiles(await binaryPackage(koffi), join(to, koffi), [
    'package.json',
    'index.js',
    `linux_${arch}/koffi.node`,
  ]);
}
