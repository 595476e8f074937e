/** Windows' Recycle Bin: where it is, how it names its files, and how much it holds. */
import { closeSync, existsSync, openSync, readSync, statfsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { namesOrNone } from '../base/paths.ts';
import { askWindows } from './processes.ts';

let user: string | undefined;

/** Windows makes it when it first needs it. Shares and most removable drives have none. */
export function binFolder(volume: string): string | undefined {
  user ??= /S-1-[\d-]+/.exec(askWindows('whoami', '/user', '/fo', 'csv', '/nh'))?.[0];
  return user && dirname(volume) === volume ? join(volume, '$Recycle.Bin', user) : undefined;
}

/** A `$I` file of Windows 10 and later: version, size, time, then the path's length and the path in UTF-16. */
export function recycleInfo(path: string, size: number, now: Date): Buffer {
  const head = Buffer.alloc(28);
  head.writeBigInt64LE(2n, 0);
  head.writeBigInt64LE(BigInt(size), 8);
  head.writeBigInt64LE((BigInt(now.getTime()) + 11_644_473_600_000n) * 10_000n, 16);
  head.writeUInt32LE(path.length + 1, 24);
  return Buffer.concat([head, Buffer.from(`${path}\0`, 'utf16le')]);
}

const NAMES = 36 ** 6;

/** Names each file as Windows does: `$R` for the file or `$I` for its record, six letters or digits, and the extension. */
export function binSlots(folder: string) {
  let next = Math.floor(Math.random() * NAMES);
  return ({
    path,
    size,
  }: {
    path: string;
    size: number;
  }): { stored: string; label: { path: string; content: Buffer } } => {
    for (;;) {
      const name = (next++ % NAMES).toString(36).toUpperCase().padStart(6, '0') + extname(path);
      const [stored, label] = [join(folder, `$R${name}`), join(folder, `$I${name}`)];
      if (!existsSync(stored) && !existsSync(label))
        return { stored, label: { path: label, content: recycleInfo(path, size, new Date()) } };
    }
  };
}

/** The numbers in what `reg query` prints for one key. */
const numbersIn = (listing: string): Partial<Record<string, number>> =>
  Object.fromEntries(
    Array.from(listing.matchAll(/^\s+(\w+)\s+REG_DWORD\s+(0x[\da-f]+)/gim), ([, name = '', value]) => [
      name,
      Number(value),
    ]),
  );

const MIB = 1024 ** 2;

/**
 * In bytes, or -1 if the bin is switched off. `listings` are the registry's keys: the volume's own, then the user's
 * policy and the machine's, which overrule it. Left alone, a bin gets a tenth of the first 40 GiB and a twentieth of the rest.
 */
export function binCapacity(volumeBytes: number, listings: string[]): number {
  const { NukeOnDelete, NoRecycleFiles, RecycleBinSize, MaxCapacity } = numbersIn(listings.join('\n'));
  if (NukeOnDelete || NoRecycleFiles) return -1;
  if (RecycleBinSize !== undefined) return (volumeBytes * RecycleBinSize) / 100;
  return MaxCapacity !== undefined
    ? MaxCapacity * MIB
    : (volumeBytes + Math.min(volumeBytes, 40 * 1024 * MIB)) / 20;
}

/** A record has the size of its file or folder. One whose file is gone counts for nothing. */
function bytesIn(folder: string): number {
  const names = new Set(namesOrNone(folder));
  const head = Buffer.alloc(16);
  let bytes = 0;
  for (const name of names) {
    if (!name.startsWith('$I') || !names.has(`$R${name.slice(2)}`)) continue;
    try {
      const fd = openSync(join(folder, name), 'r');
      if (readSync(fd, head) === head.length) bytes += Number(head.readBigUInt64LE(8));
      closeSync(fd);
    } catch {
      // Explorer has just restored or deleted it.
    }
  }
  return bytes;
}

const SETTINGS = String.raw`Software\Microsoft\Windows\CurrentVersion`;

/** Past its capacity, Windows deletes the oldest files in the bin for good. Negative only if it is switched off. */
export function binRoom(volume: string): number {
  const guid = /\{[\da-f-]{36}\}/i.exec(askWindows('mountvol', volume, '/L'))?.[0];
  const keys = [
    ...(guid ? [`HKCU\\${SETTINGS}\\Explorer\\BitBucket\\Volume\\${guid}`] : []),
    ...['HKCU', 'HKLM'].map((hive) => `${hive}\\${SETTINGS}\\Policies\\Explorer`),
  ];
  const { blocks, bsize } = statfsSync(volume);
  const capacity = binCapacity(
    blocks * bsize,
    keys.map((key) => askWindows('reg', 'query', key)),
  );
  const folder = binFolder(volume);
  return capacity < 0 || !folder ? -1 : Math.max(0, capacity - bytesIn(folder));
}
