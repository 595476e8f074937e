import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ENTRIES } from '../../electron/engine/system/entry.ts';
import { OUT, ROOT } from '../../scripts/checkout.mjs';

/** The packages that a bundle and its chunks hold, or load as they start. */
function loadedAtStart(file, seen = new Set()) {
  if (seen.has(file)) return [];
  seen.add(file);
  const code = readFileSync(join(OUT, file), 'utf8');
  const packages = /^(?:\w[^=\n]*= )?require\("([^"]+)"\)|^\/\/ node_modules\/([^/]+)/gm;
  return [...code.matchAll(packages)].flatMap(([, required, name = required]) => {
    if (name.startsWith('.')) return loadedAtStart(join(file, '..', name), seen);
    return isBuiltin(name) ? [] : [name];
  });
}

test('every entry has a bundle beside the others', () => {
  const names = ['index', 'engine', 'cli', ...Object.keys(ENTRIES)].map((name) => `${name}.cjs`);
  expect(readdirSync(join(OUT, 'main'))).toEqual(expect.arrayContaining(names));
});

/** The command's entry only starts its threads, and then always loads this. */
const PROGRAM = readdirSync(join(OUT, 'main'))
  .find((name) => name.startsWith('program-'))
  ?.replace('.cjs', '');

test.each(['cli', PROGRAM, 'file-worker'])('%s starts without the heavy packages', (name) => {
  const heavy = /^(electron|zod|sharp|music-metadata|mediainfo|exifr|libheif)/;
  expect(loadedAtStart(`main/${name}.cjs`).filter((loaded) => heavy.test(loaded))).toEqual([]);
});

test('a bundled package counts as loaded', () => {
  expect(loadedAtStart(`main/${PROGRAM}.cjs`)).toContain('commander');
});

test('the preload needs nothing that a sandbox lacks', () => {
  expect(readdirSync(join(OUT, 'preload'))).toEqual(['index.cjs']);
  expect(loadedAtStart('preload/index.cjs')).toEqual(['electron']);
});

test('the command says so when it is not built', () => {
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, 'bin/twinsift.cjs')], {
    env: { ...process.env, TWINSIFT_OUT: 'out/never-built' },
    encoding: 'utf8',
  });
  expect(stderr).toBe('twinsift: not built yet. Run "npm run build" first.\n');
  expect(status).toBe(2);
});
