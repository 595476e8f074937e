/** What a sidecar says: an XMP file, or the JSON of Google Takeout. */
import { createHash } from 'node:crypto';
import { closeSync, constants, fstatSync, lstatSync, openSync, readSync, type Stats } from 'node:fs';
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { toNative } from '../../base/paths.ts';
import { canonical, propertiesOf } from './rdf.ts';
import { parseTakeout } from './takeout.ts';
import { covers, tooLarge } from './values.ts';
import { MOST_SIDECAR_BYTES, parseXml } from './xml.ts';
import { MADE, saysOf, xmpFields } from './xmp-fields.ts';

export { MOST_SIDECAR_BYTES };

export interface Sidecar {
  says: Metadata;
  /** What else a person would miss. Several may have one name, and only the digest says whether two are equal. */
  rest: { name: string; digest: string }[];
  /** The user deleted the photo in Google Photos. */
  trashed?: true;
}

function restOf(others: { name: string; value: string }[]): Sidecar['rest'] {
  const names = new Map(
    others.map(({ name, value }) => [createHash('sha256').update(value).digest('hex').slice(0, 32), name]),
  );
  return [...names]
    .map(([digest, name]) => ({ name, digest }))
    .sort((a, b) => (`${a.name} ${a.digest}` < `${b.name} ${b.digest}` ? -1 : 1));
}

function parseXmp(bytes: Buffer): Sidecar {
  const fields = xmpFields(propertiesOf(parseXml(bytes)));
  const says = saysOf(fields);
  const missed = fields.filter(
    (field) =>
      field.kind === 'other' ||
      // Lists are united, so only a single value can lose to another. Checking each entry would take quadratic time.
      (field.kind === 'fact' &&
        !MADE.test(field.key) &&
        !covers(says, { ...field.says, keywords: undefined, people: undefined, albums: undefined })),
  );
  return {
    says,
    rest: restOf(missed.map(({ name, key, value }) => ({ name, value: canonical(key, value) }))),
  };
}

const kindOf = (name: string): string | undefined => /\.(xmp|json)$/i.exec(name)?.[1]?.toLowerCase();

/** Nothing for a file of another kind. Throws, with a reason, for one that is broken, huge or hostile. */
export function parseSidecar(name: string, bytes: Buffer): Sidecar | undefined {
  const kind = kindOf(name);
  if (kind === 'xmp') return parseXmp(bytes);
  const takeout = kind === 'json' ? parseTakeout(bytes) : undefined;
  return (
    takeout && {
      says: takeout.says,
      rest: restOf(takeout.others),
      ...(takeout.isTrashed && { trashed: true }),
    }
  );
}

function checkedSize(stats: Stats): number {
  if (stats.isSymbolicLink()) throw new UserError(reason('symbolic-link'));
  if (!stats.isFile())
    throw new UserError(stats.isDirectory() ? reason('is-a-folder') : reason('not-a-regular-file'));
  if (stats.size > MOST_SIDECAR_BYTES) throw tooLarge();
  return stats.size;
}

/** A file that is not there throws the system's error. */
export function readSidecarBytes(path: string): Buffer {
  // Windows has neither flag, so the name is checked as well as the open file.
  checkedSize(lstatSync(toNative(path)));
  const fd = openSync(
    toNative(path),
    constants.O_RDONLY | (constants.O_NONBLOCK ?? 0) | (constants.O_NOFOLLOW ?? 0),
  );
  try {
    const bytes = Buffer.alloc(checkedSize(fstatSync(fd)));
    for (let filled = 0; filled < bytes.length;) {
      const count = readSync(fd, bytes, filled, bytes.length - filled, filled);
      if (count === 0) throw new UserError(reason('shrank-while-read'));
      filled += count;
    }
    return bytes;
  } finally {
    closeSync(fd);
  }
}

/** As `parseSidecar`. */
export function readSidecar(path: string): (Sidecar & { bytes: Buffer }) | undefined {
  if (!kindOf(path)) return undefined;
  const bytes = readSidecarBytes(path);
  const sidecar = parseSidecar(path, bytes);
  return sidecar && { ...sidecar, bytes };
}

/** Whether a sidecar still holds all else that it did. */
export const keepsRest = (now: Sidecar | undefined, earlier: Sidecar | undefined): boolean =>
  (earlier?.rest ?? []).every(({ digest }) => now?.rest.some((other) => other.digest === digest));
