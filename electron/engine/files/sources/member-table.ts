/** Members as rows of a file table. */
import { basename, dirname } from 'node:path';
import type { Reason } from '../../../../shared/reason.ts';
import { append } from '../../base/collections.ts';
import { sha256 } from '../../system/digest.ts';
import { clampTime, CTIME, INODE, MTIME, SIZE, STAMP } from '../../system/stat.ts';
import { buildTable, NO_DEVICE, type FileTable } from '../file-table.ts';
import type { Listing } from '../list-folders.ts';
import { hints } from '../names.ts';

export interface ListedMember {
  path: string;
  treePath: string;
  size: number;
  modified: number;
  /** BLAKE3. Missing if it could not be read. */
  hash: string | undefined;
  problem?: Reason | undefined;
  archive: { path: string; stamp: BigInt64Array };
}

/** `openTable` takes listings of about the size that a walk makes. */
const PER_LISTING = 2000;

/** The inode number stands for the content, so a fact that is cached under this stamp cannot be out of date. */
function listingOf(members: ListedMember[]): Listing {
  const stamps = new BigInt64Array(members.length * STAMP);
  members.forEach(({ path, size, modified, hash = '', archive }, file) => {
    stamps[file * STAMP + INODE] = BigInt(`0x${sha256(hash, path).slice(0, 15)}`);
    stamps[file * STAMP + SIZE] = BigInt(size);
    stamps[file * STAMP + MTIME] = clampTime(BigInt(modified) * 1_000_000n);
    stamps[file * STAMP + CTIME] = archive.stamp[CTIME]!;
  });
  return {
    folders: members.map(({ path }) => ({ path: dirname(path), files: 1 })),
    names: members.map(({ path }) => basename(path)).join('/'),
    stamps,
    devices: new BigInt64Array(members.length).fill(NO_DEVICE),
    links: new Uint32Array(members.length).fill(1),
    bytes: 0,
    hinted: [],
    skips: [],
    notMedia: 0,
    excluded: 0,
    exclusions: [],
    rest: [],
  };
}

export function memberTable(members: ListedMember[]): FileTable {
  const listings: Listing[] = [];
  for (let at = 0; at < members.length; at += PER_LISTING)
    listings.push(listingOf(members.slice(at, at + PER_LISTING)));
  const table = buildTable(listings);
  const names = new Map<string, string[]>();
  for (const { path } of members) append(names, dirname(path), basename(path));
  for (const [folder, all] of names) if (all.some(hints)) table.hinted.set(folder, all.sort().join('/'));
  return table;
}
