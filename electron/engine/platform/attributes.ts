/** Extended attributes, on Linux and macOS. */
import { createRequire } from 'node:module';
import { toNative } from './native-path.ts';

type Xattr = typeof import('@napi-rs/xattr');

let xattr: Xattr | null | undefined;

function loadXattr(): Xattr | null {
  try {
    return createRequire(import.meta.url)('@napi-rs/xattr') as Xattr;
  } catch {
    // There is no binary for this system.
    return null;
  }
}

/** Undefined if the file has none of that name, or it cannot be asked for. */
export function readAttribute(path: string, name: string): Buffer | undefined {
  if (xattr === undefined) xattr = loadXattr();
  const native = toNative(path);
  try {
    return (typeof native === 'string' && xattr?.getAttributeSync(native, name)) || undefined;
  } catch {
    return undefined;
  }
}
