import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Modules that run as a thread or process of their own. The build makes one bundle of each. */
export const ENTRIES = {
  'file-worker': 'electron/engine/workers/file-worker.ts',
  'clean-worker': 'electron/engine/workers/clean-worker.ts',
  'decode-worker': 'electron/engine/workers/decode-worker.ts',
} as const;

/** Node runs the TypeScript source as it is; in a build, all bundles lie side by side. */
export function entryPath(name: keyof typeof ENTRIES): string {
  const here = fileURLToPath(import.meta.url);
  return here.endsWith('.ts')
    ? join(dirname(here), '../../..', ENTRIES[name])
    : join(dirname(here), `${name}.cjs`);
}

export const KERNELS = 'kernels.wasm';

/** They lie beside the bundles, so the source needs a build to compare pictures. */
export function kernelsPath(): string {
  const here = fileURLToPath(import.meta.url);
  return here.endsWith('.ts')
    ? resolve(dirname(here), '../../..', process.env.TWINSIFT_OUT || 'out', 'main', KERNELS)
    : join(dirname(here), KERNELS);
}
