import { closeSync, fstatSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { reason } from '../../../shared/reason.ts';
import type { HashAlgorithm, Skip } from '../../../shared/scan.ts';
import { createControl } from '../base/control.ts';
import { reasonOf, UserError } from '../base/errors.ts';
import { absolutePath, childPath, namesOrNone, realPath, toNative } from '../base/paths.ts';
import { companionsAmong, isTellingName } from '../files/companions.ts';
import { describeFile, readEmbeddedAt } from '../formats/describe.ts';
import { readSidecar } from '../formats/metadata/sidecar.ts';
import type { Inspection } from '../report/listings.ts';
import { statementOf } from '../rules/metadata.ts';
import { createDigester } from '../system/digest.ts';
import { feedRange, openToRead, partialHash } from '../system/read.ts';
import { CHANGED, isUnchanged, STAMP, writeStamp } from '../system/stat.ts';

/** Read between two turns of the event loop, so that Ctrl-C is heard in the middle of a film. */
const SLICE = 16 * 1024 * 1024;

function metadataOf(path: string): Pick<Inspection, 'metadata' | 'holds' | 'unread'> {
  const unread: Skip[] = [];
  function tried<Result>(file: string, read: (path: string) => Result): Result | undefined {
    try {
      return read(file);
    } catch (error) {
      return void unread.push({ path: file, reason: reasonOf(error) });
    }
  }
  const companions = companionsAmong(namesOrNone(dirname(path))).get(basename(path)) ?? [];
  const sidecars = companions.flatMap(({ name }) => {
    const read = isTellingName(name) && tried(childPath(dirname(path), name), readSidecar);
    return read ? [{ name, says: read.says }] : [];
  });
  const { says: embedded, holds = {} } = tried(path, readEmbeddedAt) ?? {};
  const { says } = statementOf({ embedded, sidecars, catalogs: undefined, usedBy: undefined });
  return { metadata: says, holds: Object.keys(holds).length > 0 ? holds : undefined, unread };
}

/** Everything a scan would learn about one file, read afresh. */
export async function inspectFile(path: string, algorithm: HashAlgorithm): Promise<Inspection> {
  const real = realPath(path);
  const stats = statSync(toNative(real), { bigint: true });
  if (!stats.isFile())
    throw new UserError(stats.isDirectory() ? reason('is-a-folder') : reason('not-a-regular-file'));
  const stamp = new BigInt64Array(STAMP);
  writeStamp(stamp, 0, stats);
  const size = Number(stats.size);
  const control = createControl();
  const fd = openToRead(real);
  try {
    const partialMd5 = partialHash(createDigester('md5'), fd, size, control);
    const digester = createDigester(algorithm);
    for (let at = 0; at < size; at += SLICE) {
      feedRange(digester, fd, at, Math.min(size, at + SLICE), control);
      await control.yieldOrCancel();
    }
    const { info } = await describeFile(real);
    if (!isUnchanged(stamp, 0, fstatSync(fd, { bigint: true }))) throw new UserError(CHANGED);
    return {
      path: absolutePath(path),
      size,
      partialMd5,
      hash: digester.hex(),
      media: info,
      ...metadataOf(real),
    };
  } finally {
    closeSync(fd);
  }
}
