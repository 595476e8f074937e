import { entryPath } from '../../system/entry.ts';
import { openProcessPool, type PoolOptions, type ProcessPool } from '../../system/process-pool.ts';
import type { makePreview, Preview } from './open-picture.ts';

/** The module of each further job adds it here, and `workers/decode-worker.ts` runs them. */
export interface DecodeJobs {
  preview: typeof makePreview;
}

export interface Decoder {
  /** Upright and never enlarged: JPEG, or WebP when transparent. Rejects with a `UserError` that says why not. */
  preview(path: string, longestSide: number): Promise<Preview>;
  close(): Promise<void>;
}

export function openDecodePool(options?: PoolOptions): ProcessPool<Pick<DecodeJobs, keyof DecodeJobs>> {
  return openProcessPool(entryPath('decode-worker'), options);
}

/** Costs nothing until the first preview. */
export function openDecoder(options?: PoolOptions): Decoder {
  const pool = openDecodePool(options);
  return { preview: (path, longestSide) => pool.run('preview', { path, longestSide }), close: pool.close };
}
