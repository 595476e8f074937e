/** Thumbnails on disk, a file each. A file's modification time is when it was last shown. */
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { takeTurns } from '../../../../shared/turns.ts';
import { pathBytes, toNative } from '../../base/paths.ts';
import { archiveAbove } from '../../files/sources/archive-names.ts';
import type { Preview } from '../../formats/decode/open-picture.ts';
import { sha256 } from '../../system/digest.ts';

const MOST_BYTES = 256 * 1024 * 1024;
/** A file takes whole blocks of the disk. */
const BLOCK = 4096;
/** Nothing else in the folder is ever removed. */
const OWN_NAME = /^[0-9a-f]{64}(\.[0-9a-f-]{36})?$/;

export interface ThumbnailCache {
  /** `variant` tells a file's thumbnails apart. A cache that cannot be read or written only costs time. */
  of(path: string, variant: string, make: () => Promise<Preview>): Promise<Preview>;
  bytes(): Promise<number>;
  clear(): Promise<void>;
  /** Waits for what is being written. */
  close(): Promise<void>;
}

const ignore = (): undefined => undefined;
const onDisk = (bytes: number): number => Math.ceil(bytes / BLOCK) * BLOCK;

async function nameOf(path: string, variant: string): Promise<string> {
  const { ino, size, mtimeNs, ctimeNs } = await stat(toNative(archiveAbove(path) ?? path), { bigint: true });
  const stamp = `${ino} ${size} ${mtimeNs} ${ctimeNs} ${variant}\0`;
  return sha256(stamp, pathBytes(path));
}

/** A line with the media type and a checksum, then the picture. */
function pack({ type, bytes }: Preview): Buffer {
  return Buffer.concat([Buffer.from(`${type} ${crc32(bytes)}\n`), bytes]);
}

function unpack(stored: Buffer): Preview | undefined {
  const end = stored.indexOf('\n');
  const [type = '', checksum] = stored.toString('latin1', 0, end).split(' ');
  const bytes = new Uint8Array(stored.subarray(end + 1));
  return checksum === String(crc32(bytes)) ? { type, bytes } : undefined;
}

export function openThumbnailCache(folder: string, mostBytes = MOST_BYTES): ThumbnailCache {
  const at = (name: string): string | Buffer => toNative(join(folder, name));
  const making = new Map<string, Promise<Preview>>();
  /** Least recently used first. Read from the folder when the first thumbnail is saved. */
  let sizes: Map<string, number> | undefined;
  let total = 0;
  const inTurn = takeTurns();

  async function readSizes(): Promise<Map<string, number>> {
    await mkdir(toNative(folder), { mode: 0o700 }).catch(ignore);
    const found: { name: string; size: number; used: number }[] = [];
    for (const name of await readdir(toNative(folder))) {
      const stats = OWN_NAME.test(name) ? await stat(at(name)).catch(ignore) : undefined;
      if (stats) found.push({ name, size: onDisk(stats.size), used: stats.mtimeMs });
    }
    total = found.reduce((sum, { size }) => sum + size, 0);
    return new Map(found.sort((a, b) => a.used - b.used).map(({ name, size }) => [name, size]));
  }

  async function touch(name: string): Promise<void> {
    const size = sizes?.get(name);
    if (size !== undefined && sizes?.delete(name)) sizes.set(name, size);
    const now = (performance.timeOrigin + performance.now()) / 1000;
    await utimes(at(name), now, now);
  }

  async function save(name: string, stored: Buffer): Promise<void> {
    sizes ??= await readSizes();
    const draft = `${name}.${crypto.randomUUID()}`;
    try {
      await writeFile(at(draft), stored, { mode: 0o600 });
      await rename(at(draft), at(name));
    } catch (error) {
      // The folder may have been deleted, so it is looked at afresh.
      sizes = undefined;
      await rm(at(draft), { force: true });
      throw error;
    }
    total += onDisk(stored.length) - (sizes.get(name) ?? 0);
    sizes.set(name, onDisk(stored.length));
    await touch(name);
    for (const [oldest, size] of sizes) {
      if (total <= mostBytes) break;
      await rm(at(oldest), { force: true });
      sizes.delete(oldest);
      total -= size;
    }
  }

  return {
    async of(path, variant, make) {
      const name = await nameOf(path, variant).catch(ignore);
      if (name === undefined) return make();
      const find = async (): Promise<Preview> => {
        const cached = await readFile(at(name)).then(unpack, ignore);
        const preview = cached ?? (await make());
        if (cached) void inTurn(() => touch(name));
        else {
          const stored = pack(preview);
          void inTurn(() => save(name, stored));
        }
        return preview;
      };
      const preview = making.get(name) ?? find().finally(() => making.delete(name));
      making.set(name, preview);
      return preview;
    },
    bytes: () =>
      inTurn(async () => {
        sizes = await readSizes().catch(ignore);
        return sizes ? total : 0;
      }),
    clear: () =>
      inTurn(async () => {
        sizes = undefined;
        for (const name of (await readdir(toNative(folder)).catch(ignore)) ?? [])
          if (OWN_NAME.test(name)) await rm(at(name), { force: true });
      }),
    close: () => inTurn(async () => {}),
  };
}
