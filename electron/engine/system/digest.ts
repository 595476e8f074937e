import { createRequire } from 'node:module';
import type { HashAlgorithm } from '../../../shared/scan.ts';
import { loadWasmBlake3, type Blake3Hasher } from './blake3-wasm.ts';

export const DIGEST_BYTES: Record<HashAlgorithm, number> = { blake3: 32, md5: 16, sha1: 20, sha256: 32 };

export interface Digester {
  /** Starts afresh. */
  reset(): void;
  update(bytes: Buffer): void;
  hex(): string;
}

type Blake = typeof import('@napi-rs/blake-hash');

// Loaded on demand, in each thread: every millisecond of start-up counts against a small scan.
const load = createRequire(import.meta.url);
/** `null` once it has failed to load. */
let native: Blake | null | undefined;
let Hasher: (new () => Blake3Hasher) | undefined;

const C_LIBRARY: Record<string, string> = { linux: '-gnu', win32: '-msvc' };

function loadNative(): Blake | null {
  if (native !== undefined) return native;
  const { platform, arch } = process;
  // The binary first: the package's own loader writes a whole diagnostic report to learn which C library this is,
  // and the desktop package holds only the binary.
  const binary = `@napi-rs/blake-hash-${platform}-${arch}${C_LIBRARY[platform] ?? ''}`;
  for (const name of [binary, '@napi-rs/blake-hash']) {
    try {
      return (native = load(name) as Blake);
    } catch {
      // The Windows binary needs the Visual C++ runtime, which a clean system lacks. WebAssembly takes its place.
    }
  }
  return (native = null);
}

/**
 * For the main thread, before another that may hash can end. Once no worker holds an addon, the system may unload
 * it while one that is still ending runs its allocator, and the process then crashes.
 */
export function keepBlakeLoaded(): void {
  loadNative();
}

function blake3(): Digester {
  Hasher ??= loadNative()?.Blake3Hasher ?? loadWasmBlake3(load.resolve('hash-wasm/dist/blake3.umd.min.js'));
  const hasher = new Hasher();
  // Text, because a native Buffer for each digest costs more than hashing a small file does.
  return {
    reset: () => hasher.reset(),
    update: (bytes) => void hasher.update(bytes),
    hex: () => hasher.digest('hex'),
  };
}

const nodeCrypto = (): typeof import('node:crypto') => load('node:crypto') as typeof import('node:crypto');

export const sha256 = (...parts: (string | NodeJS.ArrayBufferView)[]): string =>
  parts.reduce((hash, part) => hash.update(part), nodeCrypto().createHash('sha256')).digest('hex');

export function createDigester(algorithm: HashAlgorithm): Digester {
  if (algorithm === 'blake3') return blake3();
  const { createHash } = nodeCrypto();
  let hash = createHash(algorithm);
  return {
    reset: () => void (hash = createHash(algorithm)),
    update: (bytes) => void hash.update(bytes),
    hex: () => hash.digest('hex'),
  };
}
