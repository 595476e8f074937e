/** Extended attributes, on Linux and macOS. On Linux a file's ACL is one of them. */
import { closeSync, constants, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants as system } from 'node:os';
import { basename, dirname } from 'node:path';
import { hasStrayBytes } from '../../../shared/path-text.ts';
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { toNative } from '../base/paths.ts';

type Xattr = typeof import('@napi-rs/xattr');

/** Values in base64, by name. */
export type ExtendedAttributes = Record<string, string>;

const POSIX_ACL = 'system.posix_acl_access';
export const isAcl = (name: string): boolean => name === POSIX_ACL || name === 'system.nfs4_acl';

/** What people attach to a file, such as tags and comments, as against the system's own notes. */
export const isPersonal = (name: string): boolean =>
  /^(user\.|com\.apple\.(metadata:(_kMDItemUserTags|kMDItemFinderComment)|FinderInfo|ResourceFork))/.test(
    name,
  );

/** From each system's dlfcn.h. */
const RTLD_NODELETE: Record<string, number> = { linux: 0x1000, darwin: 0x80 };

let xattr: Xattr | null | undefined;

function loadXattr(): Xattr | null {
  const { platform, arch } = process;
  const load = createRequire(import.meta.url);
  // The desktop package holds only the binary.
  for (const library of platform === 'linux' ? ['-gnu', '-musl'] : ['']) {
    try {
      const addon = { exports: {} };
      // Never unloaded, whichever thread came first: see `keepBlakeLoaded`.
      const flags = system.dlopen.RTLD_LAZY | (RTLD_NODELETE[platform] ?? 0);
      process.dlopen(addon, load.resolve(`@napi-rs/xattr-${platform}-${arch}${library}`), flags);
      return addon.exports as Xattr;
    } catch {
      // There is no such binary for this system.
    }
  }
  return null;
}

/** The addon takes a path only as text. Undefined if there is no addon, or the file's own name is not text. */
function withXattr<Result>(path: string, work: (calls: Xattr, path: string) => Result): Result | undefined {
  if (xattr === undefined) xattr = loadXattr();
  if (!xattr) return undefined;
  const native = toNative(path);
  if (typeof native === 'string') return work(xattr, native);
  if (process.platform !== 'linux' || hasStrayBytes(basename(path))) return undefined;
  const folder = openSync(toNative(dirname(path)), constants.O_RDONLY | constants.O_DIRECTORY);
  try {
    return work(xattr, `/proc/self/fd/${folder}/${basename(path)}`);
  } finally {
    closeSync(folder);
  }
}

/** Undefined if the file has none of that name, or it cannot be asked for. */
export function readAttribute(path: string, name: string): Buffer | undefined {
  try {
    return withXattr(path, (calls, at) => calls.getAttributeSync(at, name)) ?? undefined;
  } catch {
    return undefined;
  }
}

function namesOf(calls: Xattr, path: string): string[] {
  try {
    return calls.listAttributesSync(path);
  } catch {
    // The drive keeps none.
    return [];
  }
}

/** Undefined if they cannot be asked for. */
export function readAttributes(path: string): ExtendedAttributes | undefined {
  return withXattr(path, (calls, at) =>
    Object.fromEntries(
      namesOf(calls, at).flatMap((name) => {
        const value = calls.getAttributeSync(at, name);
        return value ? [[name, value.toString('base64')]] : [];
      }),
    ),
  );
}

/** Only change/disk.ts calls this, for a new file of ours. It loses the ACL that its folder handed down. */
export function writeAttributes(path: string, attributes: ExtendedAttributes): void {
  withXattr(path, (calls, at) => {
    if (namesOf(calls, at).includes(POSIX_ACL)) calls.removeAttributeSync(at, POSIX_ACL);
    // The ACL last, as it may take away the right to set the others.
    const inOrder = Object.entries(attributes).sort(([a], [b]) => Number(isAcl(a)) - Number(isAcl(b)));
    for (const [name, value] of inOrder) {
      try {
        calls.setAttributeSync(at, name, Buffer.from(value, 'base64'));
      } catch {
        // The system may reserve its own notes to itself.
        if (isAcl(name) || isPersonal(name)) throw new UserError(reason('attribute-refused', { name }));
      }
    }
  });
}
