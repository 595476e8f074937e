import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Blake3Hasher } from '@napi-rs/blake-hash';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { loadWasmBlake3 } from '../../../electron/engine/system/blake3-wasm.ts';
import { ROOT } from '../../../scripts/checkout.mjs';
import { stageModules } from '../../../scripts/package/stage.ts';

const scratch = mkdtempSync(join(tmpdir(), 'twinsift-digest-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** From test_vectors.json of the BLAKE3 team, by length. The input counts from 0 to 250, again and again. */
const REFERENCE = {
  0: 'af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262',
  1: '2d3adedff11b61f14c886e35afa036736dcd87a74d27b5c1510225d0f592e213',
  1023: '10108970eeda3eb932baac1428c7a2163b0e924c9a9e25b35bba72b28f70bd11',
  1024: '42214739f095a406f3fc83deb889744ac00df831c10daa55189b5d121c855af7',
  1025: 'd00278ae47eb27b34faecf67b4fe263f82d5412916c1ffd97c8cb7fb814b8444',
  7169: 'a003fc7a51754a9b3c7fae0367ab3d782dccf28855a03d435f8cfe74605e7817',
};

const HASH_ON_THREE_THREADS = `
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { createDigester, keepBlakeLoaded } from './digest.ts';

keepBlakeLoaded();
const digester = createDigester('blake3');
const hashes = {};
for (const length of [${Object.keys(REFERENCE).join()}]) {
  digester.reset();
  digester.update(Buffer.from(Array.from({ length }, (_, index) => index % 251)));
  hashes[length] = digester.hex();
}
const native = Object.keys(createRequire(import.meta.url).cache).some((file) => file.endsWith('.node'));
if (isMainThread) {
  const others = await Promise.all([1, 2].map(() => once(new Worker(import.meta.filename), 'message')));
  console.log(JSON.stringify([{ native, hashes }, ...others.flat()]));
} else parentPort.postMessage({ native, hashes });
`;

/** Runs the engine's digest code with no packages but those in `folder`. */
function hashIn(folder: string): unknown {
  for (const file of ['digest.ts', 'blake3-wasm.ts']) {
    cpSync(join(ROOT, 'electron/engine/system', file), join(folder, file));
  }
  writeFileSync(join(folder, 'package.json'), '{"type":"module"}');
  writeFileSync(join(folder, 'hash.js'), HASH_ON_THREE_THREADS);
  const env = { ...process.env, NODE_PATH: '' };
  return JSON.parse(execFileSync(process.execPath, ['hash.js'], { cwd: folder, env, encoding: 'utf8' }));
}

function install(name: string, ...packages: string[]): string {
  const folder = join(scratch, name);
  for (const one of packages) {
    cpSync(join(ROOT, 'node_modules', one), join(folder, 'node_modules', one), { recursive: true });
  }
  return folder;
}

const onEveryThread = (native: boolean) => Array.from({ length: 3 }, () => ({ native, hashes: REFERENCE }));

test('where the native binary loads, it hashes and the WebAssembly is not needed', () => {
  expect(hashIn(install('native', '@napi-rs'))).toEqual(onEveryThread(true));
});

test('where the system refuses the native binary, every thread still gives the reference hashes', () => {
  const folder = install('refused', '@napi-rs/blake-hash', 'hash-wasm');
  const library = { linux: '-gnu', win32: '-msvc' }[process.platform as string] ?? '';
  const binary = join(
    folder,
    `node_modules/@napi-rs/blake-hash-${process.platform}-${process.arch}${library}`,
  );
  mkdirSync(binary);
  writeFileSync(join(binary, 'index.node'), 'not a library');
  expect(hashIn(folder)).toEqual(onEveryThread(false));
});

test('the modules that are packed for Windows give the reference hashes', async () => {
  const folder = join(scratch, 'windows');
  await stageModules(folder, { platform: 'win32', arch: 'x64' });
  expect(hashIn(folder)).toEqual(onEveryThread(false));
});

test('WebAssembly hashers that take turns agree with native ones, however the input is cut', () => {
  const WasmHasher = loadWasmBlake3(
    createRequire(import.meta.url).resolve('hash-wasm/dist/blake3.umd.min.js'),
  );
  const input = Buffer.from(Array.from({ length: 200_000 }, (_, index) => index % 251));
  const step = fc.record({
    hasher: fc.nat(2),
    reset: fc.nat(5).map((roll) => roll === 0),
    start: fc.nat(1000),
    length: fc.oneof(fc.nat(150_000), fc.constantFrom(0, 64, 1024, 16_383, 16_384, 16_385, 32_768)),
  });
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 20, size: 'max' }), (steps) => {
      const pairs = [0, 1, 2].map(() => [new WasmHasher(), new Blake3Hasher()]);
      for (const { hasher, reset, start, length } of steps) {
        const [wasm, native] = pairs[hasher].map((one) => {
          if (reset) one.reset();
          one.update(input.subarray(start, start + length));
          return one.digest('hex');
        });
        expect(wasm).toBe(native);
      }
    }),
  );
});

test('a bundle without the module is an error that names it', () => {
  const bundle = join(scratch, 'empty.js');
  writeFileSync(bundle, '');
  expect(() => loadWasmBlake3(bundle)).toThrow(`${bundle} holds no WebAssembly module`);
});
