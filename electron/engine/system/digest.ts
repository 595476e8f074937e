import { createRequire } from 'node:module';
import type { HashAlgorithm } from '../../../shared/scan.ts';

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
let blake: Blake | undefined;

const C_LIBRARY: Record<string, string> = { linux: '-gnu', win32: '-msvc' };

function loadBlake(): Blake {
  try {
    // The package's own loader writes a whole diagnostic report to learn which C library this is.
    // The desktop package holds only the binary.
    const { platform, arch } = process;
    return load(`@napi-rs/blake-hash-${platform}-${arch}${C_LIBRARY[platform] ?? ''}`) as Blake;
  } catch {
    return load('@napi-rs/blake-hash') as Blake;
  }
}

/**
 * For the main thread, before another that may hash can end. Once no worker holds an addon, the system may unload
 * it while one that is still ending runs its allocator, and the process then crashes.
 */
export function keepBlakeLoaded(): void {
  try {
    blake ??= loadBlake();
  } catch {
    // The thread that needs it says why.
  }
}

function blake3(): Digester {
  const { Blake3Hasher } = (blake ??= loadBlake());
  const hasher = new Blake3Hasher();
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
