/**
 * The one module that changes users' files. Nothing here overwrites or unlinks what its caller has not
 * named, and each function either does its job or throws with the file still in one of two known places.
 */
import {
  chmodSync,
  chownSync,
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { reason, type Reason } from '../../../shared/reason.ts';
import { errorCode, reasonOf, UserError } from '../base/errors.ts';
import { lineage, makeFolders, toNative } from '../base/paths.ts';
import { openLocations } from '../files/identity/locations.ts';
import { writeAttributes, type ExtendedAttributes } from '../system/attributes.ts';
import { checkWritable, explainedByName } from '../system/drive-limits.ts';
import { dropFromCache } from '../system/file-calls.ts';
import { setTimes } from '../system/file-times.ts';
import { withOpen } from '../system/read.ts';
import { isSameInode, isUntouched, stateOf, type FileState } from '../system/stat.ts';

type Attributes = Pick<FileState, 'mode' | 'uid' | 'gid' | 'atime' | 'mtime'>;

const WRITABLE = 0o200;

/** For an ordinary file. Throws if the system will not let it leave its name. */
export function checkRemovable(file: string): void {
  if (process.platform !== 'linux') return checkWritable(dirname(file));
  try {
    // This cannot remove a file, but Linux checks all that removing one needs before it says so.
    rmdirSync(toNative(file));
  } catch (error) {
    if (errorCode(error) === 'EPERM') throw new UserError(reason('file-locked'));
    if (errorCode(error) !== 'ENOTDIR') throw error;
  }
}

/** Renames or links. A pool may first need the new name's folder on the file's own drive. */
function giveName(call: typeof renameSync, file: string, name: string): void {
  try {
    call(toNative(file), toNative(name));
  } catch (error) {
    if (errorCode(error) !== 'EXDEV' || !cloneFolderFor(file, dirname(name))) throw error;
    call(toNative(file), toNative(name));
  }
}

function rename(from: string, to: string): void {
  try {
    giveName(renameSync, from, to);
  } catch (error) {
    if (errorCode(error) === 'EXDEV') throw new UserError(reason('move-across-drives'));
    throw stateOf(from) ? explainedByName(error, to) : error;
  }
}

/** To a name that only this clean-up uses. Never a copy: across volumes it fails. */
export function moveAside(path: string, aside: string): void {
  makeFolders(dirname(aside), 0o700);
  if (stateOf(aside)) throw new UserError(reason('aside-taken'));
  rename(path, aside);
  if (!stateOf(aside)) throw new UserError(reason('move-not-made'));
}

/** Never overwrites. Node has no exclusive rename, but a link fails on a name that is taken. */
export function renameNoReplace(aside: string, path: string): void {
  makeFolders(dirname(path));
  try {
    giveName(linkSync, aside, path);
  } catch {
    const [ours, there] = [stateOf(aside), stateOf(path)];
    // No links on this filesystem.
    if (!there) return rename(aside, path);
    // Unless an earlier try got this far, the name is another file's.
    if (!ours || ours.links < 2 || !isSameInode(ours, there)) throw new UserError(reason('path-occupied'));
  }
  const mode = process.platform === 'win32' && stateOf(aside)?.mode;
  unlinkSync(toNative(aside));
  // Where Windows cannot unlink a read-only name, Node lifts that attribute, from all the file's names.
  if (mode && !(mode & WRITABLE)) chmodSync(path, mode);
}

/** Removes a name for good. Callers pass only our own temporary files, and copies that they have just verified. */
export function discard(path: string): void {
  // A read-only volume refuses even to unlink what is not there.
  if (!stateOf(path)) return;
  try {
    unlinkSync(toNative(path));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' && errorCode(error) !== 'ENOTDIR') throw error;
  }
}

/** Writes a small file of our own, unless it is there. */
export function writeNote(path: string, content: Buffer | string): void {
  if (existsSync(toNative(path))) return;
  makeFolders(dirname(path), 0o700);
  writeFileSync(toNative(path), content, { flag: 'wx', mode: 0o600 });
}

/** A new file of our own, with a time long past. */
export function writeScratch(path: string, content: string): void {
  writeFileSync(toNative(path), content, { flag: 'wx', mode: 0o600 });
  utimesSync(toNative(path), 1e9, 1e9);
}

/** For a folder whose entries are again what they were. */
export function putTimesBack(folder: string, { atime, mtime }: FileState): void {
  try {
    const fd = openSync(toNative(folder), process.platform === 'win32' ? 'r+' : 'r');
    try {
      setTimes(fd, atime, mtime);
    } finally {
      closeSync(fd);
    }
  } catch {
    // Only its owner may.
  }
}

/** An empty folder, which no scan lists; or an empty file, for which a full drive still has room. */
export function makeTag(path: string): boolean {
  return [mkdirSync, (name: string | Buffer) => writeFileSync(name, '', { flag: 'wx' })].some((make) => {
    try {
      make(toNative(path));
      flushFolder(dirname(path));
      return true;
    } catch {
      removeTag(path);
      return false;
    }
  });
}

export function removeTag(path: string): void {
  try {
    if (!removeIfEmpty(path)) discard(path);
  } catch {
    // It does no harm where it is.
  }
}

export function hardLink(existing: string, name: string): void {
  try {
    giveName(linkSync, existing, name);
  } catch (error) {
    const reasons: Record<string, Reason> = {
      EXDEV: reason('keeper-on-other-drive'),
      EMLINK: reason('too-many-links'),
      ENOTSUP: reason('no-hard-links'),
      ENOSYS: reason('no-hard-links'),
    };
    throw new UserError(reasons[errorCode(error)] ?? reason('link-failed', { reason: reasonOf(error) }));
  }
}

function mayGive(path: string, uid: number, gid: number): boolean {
  try {
    chownSync(toNative(path), uid, gid);
    return true;
  } catch (error) {
    if (errorCode(error) !== 'EPERM') throw error;
    return false;
  }
}

export function setOwnerAndMode(
  path: string,
  { mode, uid, gid }: Pick<Attributes, 'mode' | 'uid' | 'gid'>,
): void {
  const now = stateOf(path);
  // Only root may give a file away. The bytes matter more than the owner.
  const isOwned = (now?.uid === uid && now.gid === gid) || mayGive(path, uid, gid);
  const hasGroup = isOwned || now?.gid === gid || mayGive(path, -1, gid);
  // Another group gets no more than everyone had.
  const allowed = hasGroup ? mode : mode & (~0o070 | ((mode & 0o007) << 3));
  if (now?.mode !== allowed) chmodSync(toNative(path), allowed & 0o7777);
}

/** For a new file of ours that is to take another's place. */
export function setAccess(name: string, like: Attributes & { attributes: ExtendedAttributes | null }): void {
  writeAttributes(name, like.attributes ?? {});
  setOwnerAndMode(name, like);
}

/** A new file with the source's bytes and the given attributes, safe on the disk when this returns. */
export function copyAs(
  source: string,
  name: string,
  like: Attributes & { attributes: ExtendedAttributes | null },
  how: 'copy' | 'reflink',
): void {
  try {
    copyFileSync(
      toNative(source),
      toNative(name),
      constants.COPYFILE_EXCL | (how === 'reflink' ? constants.COPYFILE_FICLONE_FORCE : 0),
    );
  } catch (error) {
    const isUnsupported = ['ENOTSUP', 'ENOSYS', 'EINVAL', 'ENOTTY', 'EXDEV'].includes(errorCode(error));
    throw how === 'reflink' && isUnsupported ? new UserError(reason('no-reflinks')) : error;
  }
  // Windows sets times and flushes only through a handle that may write, and the source may be read-only.
  if (((stateOf(name)?.mode ?? 0) & 0o600) !== 0o600) chmodSync(toNative(name), 0o600);
  // An rclone mount lets no finished file be opened for writing.
  const fd = openSync(toNative(name), process.platform === 'win32' ? 'r+' : 'r');
  try {
    setTimes(fd, like.atime, like.mtime);
    setAccess(name, like);
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
}

/** A new file with these bytes, safe on the disk when this returns. With `like`, it has those attributes and times. */
export function writeNew(
  name: string,
  bytes: Buffer,
  like?: Partial<Attributes> &
    Pick<Attributes, 'mode' | 'uid' | 'gid'> & { attributes?: ExtendedAttributes | null },
): void {
  const fd = openSync(toNative(name), 'wx', like ? 0o600 : 0o666);
  try {
    writeFileSync(fd, bytes);
    if (like?.atime !== undefined && like.mtime !== undefined) setTimes(fd, like.atime, like.mtime);
    if (like?.attributes) writeAttributes(name, like.attributes);
    if (like) setOwnerAndMode(name, like);
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
}

/** A new file under a name of our own, with any folders that it needs, safe on the disk when this returns. */
export async function writeTemporary(
  temporary: string,
  content: AsyncIterable<Buffer>,
  { mode, atime, mtime }: Pick<Attributes, 'mode' | 'atime' | 'mtime'>,
): Promise<void> {
  const folder = dirname(temporary);
  try {
    makeFolders(folder);
  } catch (error) {
    throw explainedByName(error, folder);
  }
  const file = await open(toNative(temporary), 'wx', (mode & 0o777) | 0o600);
  try {
    await writeFile(file, content);
    setTimes(file.fd, atime, mtime);
    await file.sync();
    dropFromCache(file.fd);
  } finally {
    await file.close();
  }
}

/**
 * In one step, so that the path never goes missing. Windows replaces no read-only file, and all names of a file share
 * that attribute, so it is lifted for the moment and put back through `otherName`.
 */
export function replaceWith(replacement: string, path: string, otherName: string): void {
  const old = process.platform === 'win32' ? stateOf(path) : undefined;
  if (!old || old.mode & WRITABLE) return renameSync(toNative(replacement), toNative(path));
  chmodSync(path, old.mode | WRITABLE);
  try {
    renameSync(replacement, path);
  } finally {
    for (const name of [path, otherName]) {
      const now = stateOf(name);
      if (now && isSameInode(now, old)) chmodSync(name, old.mode);
    }
  }
}

/** Windows writes its cache out within seconds. */
const UNFLUSHED_NS = 300n * 1_000_000_000n;

/** Windows flushes only through a handle that may write. Returns whether a read-only attribute had to be lifted for that. */
function flushOnWindows(path: string, { mode, ctime }: FileState): boolean {
  const isReadOnly = !(mode & WRITABLE);
  const isNew = ctime > BigInt(Date.now()) * 1_000_000n - UNFLUSHED_NS;
  if (isReadOnly && !isNew) return false;
  let fd: number;
  try {
    if (isReadOnly) chmodSync(path, mode | WRITABLE);
    try {
      fd = openSync(path, 'r+');
    } finally {
      if (isReadOnly) chmodSync(path, mode);
    }
  } catch (error) {
    if (isNew && errorCode(error) !== 'EROFS') throw error;
    return false;
  }
  try {
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
  return isReadOnly;
}

/**
 * A keeper that was copied a moment ago may still be in memory alone, where a power cut would end it.
 * Returns `known`, the file's state, with the change time that flushing has given it.
 */
export function flush(path: string, known: FileState): FileState {
  if (process.platform === 'win32') {
    const wasUntouched = isUntouched(known, stateOf(path));
    return flushOnWindows(path, known) && wasUntouched
      ? { ...known, ctime: stateOf(path)?.ctime ?? 0n }
      : known;
  }
  try {
    withOpen(path, fsyncSync);
  } catch (error) {
    // Read-only volumes and some shares have nothing to flush.
    if (!['EPERM', 'EINVAL', 'EROFS', 'ENOTSUP', 'EBADF'].includes(errorCode(error))) throw error;
  }
  return known;
}

/** Puts the folder's names on the disk. One that is gone, or may not be opened, has nothing that we can flush. */
export function flushFolder(folder: string): void {
  // Windows cannot open a folder to flush it.
  if (process.platform === 'win32') return;
  try {
    const fd = openSync(toNative(folder), constants.O_RDONLY | constants.O_DIRECTORY);
    try {
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    const cannot = [
      'ENOENT',
      'ENOTDIR',
      'ENAMETOOLONG',
      'EACCES',
      'EPERM',
      'EINVAL',
      'EROFS',
      'ENOTSUP',
      'EBADF',
    ];
    if (!cannot.includes(errorCode(error))) throw error;
  }
}

/** With any that are missing above it. */
export const makeFolder = (folder: string, mode?: number): void => makeFolders(folder, mode);

/** The system itself refuses a folder that is not empty. */
export function removeIfEmpty(folder: string): boolean {
  try {
    rmdirSync(toNative(folder));
    return true;
  } catch {
    return false;
  }
}

/**
 * A mergerfs pool that preserves paths moves or links a file only into a folder that its own drive has.
 * This gives the drive that folder, as mergerfs does under its other policies. False if it cannot.
 */
function cloneFolderFor(file: string, folder: string): boolean {
  const locations = openLocations();
  const mount = locations.mountOf(file);
  if (mount.type !== 'fuse.mergerfs' || locations.mountOf(folder) !== mount) return false;
  const branch = locations.backingOf(file).findIndex((path) => existsSync(toNative(path)));
  const missing: [shown: string, real: string][] = [];
  for (const shown of lineage(folder)) {
    const real = locations.backingOf(shown)[branch];
    if (!real || shown === dirname(mount.point)) return false;
    if (existsSync(toNative(real))) break;
    missing.unshift([shown, real]);
  }
  for (const [shown, real] of missing) {
    const { mode, uid, gid } = statSync(toNative(shown));
    mkdirSync(toNative(real), 0o700);
    if (process.getuid?.() === 0) chownSync(toNative(real), uid, gid);
    chmodSync(toNative(real), mode & 0o7777);
  }
  return missing.length > 0;
}
