/** Libraries that are compiled into a package's binary, which its own licence file does not tell of. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (folder: string, file: string): string => readFileSync(join(folder, file), 'utf8').trim();

function replaceable(files: string, source: string): string {
  return `The LGPL libraries are used unchanged, and you may replace them with a build of your own. In the
desktop app they are plain files in the resources folder, under
app.asar.unpacked/node_modules/${files}.
Their sources, and the scripts that build them: ${source}`;
}

function sharpLibraries(folder: string): string {
  const table = read(folder, 'README.md').split('## Licensing')[1];
  if (!table) throw new Error('The README of @img/sharp-wasm32 no longer lists its libraries.');
  const versions = Object.entries(JSON.parse(read(folder, 'versions.json')) as Record<string, string>);
  return [
    table.trim(),
    `Versions:\n${versions.map(([name, version]) => `  ${name} ${version}`).join('\n')}`,
    'This software is based in part on the work of the Independent JPEG Group.',
    replaceable('@img/sharp-wasm32/lib', 'https://github.com/lovell/sharp-libvips'),
    'The texts of the LGPL and the GPL are under libheif-js, in this file.',
  ].join('\n\n');
}

export const COMPILED_IN: Record<string, (folder: string) => string> = {
  '@img/sharp-wasm32': sharpLibraries,
  'libheif-js': (folder) =>
    [
      'Holds libheif and libde265, both under the LGPL, version 3.',
      replaceable('libheif-js/libheif-wasm', 'https://github.com/catdad-experiments/libheif-js'),
      read(folder, 'libheif-wasm/LICENSE'),
    ].join('\n\n'),
  '@imagemagick/magick-wasm': () =>
    [
      'Holds ImageMagick and the libraries listed below. LibRaw, libheif, libde265, liblqr and GLib are under the LGPL.',
      replaceable('@imagemagick/magick-wasm/dist/x86', 'https://github.com/dlemstra/magick-wasm'),
    ].join('\n\n'),
  'mediainfo.js': () => 'Holds MediaInfoLib (the terms below), and ZenLib and zlib (the zlib licence).',
  koffi: () => 'Used on Linux alone. Its binary holds node-addon-api (MIT).',
  'better-sqlite3': () => 'Holds SQLite, which is in the public domain.',
  '@napi-rs/xattr': () =>
    'Used on Linux and macOS. Its binary holds the Rust crate xattr (MIT or Apache-2.0).',
  '@napi-rs/blake-hash': () => 'Its binary holds the Rust implementation of BLAKE3 (CC0-1.0 or Apache-2.0).',
  'hash-wasm': () => 'Only its BLAKE3 is used, which holds the C implementation (CC0-1.0 or Apache-2.0).',
};
