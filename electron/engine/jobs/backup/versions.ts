/** What the backup holds in place of a missing file. It is a hint, and never makes the file backed up. */
import type { MissingFile } from '../../../../shared/backup.ts';
import { codeOf } from '../../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../../shared/scan.ts';
import { pathOf, type FileTable } from '../../files/file-table.ts';
import { chosenFfmpeg } from '../../formats/ffmpeg/chosen.ts';
import { fileMaker } from '../../match/context.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import { filesOfKinds, type LookAlikes, type SameContent } from '../../match/matcher.ts';
import { MATCHERS } from '../../match/matchers.ts';
import { sameContentGroup, sameStreams } from '../../match/same-content/same-content.ts';
import { openFactsCache } from '../../store/cache/facts.ts';
import type { Reading } from './reading.ts';

type Version = NonNullable<MissingFile['version']>;
type IsMissing = (path: string) => boolean;

function describe(differences: Reason[]): Reason {
  const size = differences.map(codeOf).find((code) => code === 'smaller' || code === 'larger');
  const reasons = differences.filter((difference) => codeOf(difference) !== size);
  const version = size ?? 'another';
  return reasons.length > 0 ? reason(`${version}-edited-version`, { reasons }) : reason(`${version}-version`);
}

/** The backup's file in the same set as each missing one: the one that a scan would keep. */
function* retaggedVersions(
  table: FileTable,
  set: SameContent,
  isMissing: IsMissing,
): Generator<[string, Version]> {
  const toFile = fileMaker(table, () => false);
  const members = set.members.map(({ file, media }) => toFile(file, media, reason('same-content')));
  const { files } = sameContentGroup(set, members, DEFAULT_SCAN_OPTIONS).group;
  const held = files.find(({ path }) => !isMissing(path));
  for (const { path } of files)
    if (held && isMissing(path)) yield [path, { path: held.path, difference: reason('retagged-version') }];
}

/** The closest first. */
function* similarVersions(
  table: FileTable,
  { members, links }: LookAlikes,
  isMissing: IsMissing,
): Generator<[string, Version]> {
  const close = links.filter(({ level = Infinity }) => level <= DEFAULT_SCAN_OPTIONS.strictness);
  for (const { a, b, differences } of close.sort((x, y) => (x.level ?? 0) - (y.level ?? 0))) {
    for (const [own, other, how] of [
      [a, b, differences[1]],
      [b, a, differences[0]],
    ] as const) {
      const [path, held] = [pathOf(table, members[own]!.file), pathOf(table, members[other]!.file)];
      if (isMissing(path) && !isMissing(held)) yield [path, { path: held, difference: describe(how) }];
    }
  }
}

/** By the missing file's path. */
export async function findVersions(
  { library, job, writes }: Reading,
  { table, cache }: Hashing,
  missing: number[],
  backups: number[],
): Promise<Map<string, Version>> {
  const versions = new Map<string, Version>();
  const missingPaths = new Set(missing.map((file) => pathOf(table, file)));
  const isMissing = (path: string): boolean => missingPaths.has(path);
  // This job lists no skips: a picture that cannot be decoded is still known to be missing.
  const context = { ...job, table, facts: openFactsCache(library, table, writes, !!cache) };
  const ffmpeg = chosenFfmpeg(library.dataDir);

  // A film in another container is more than retagged, and is found as a look-alike.
  for (const matcher of MATCHERS.filter((one) => one !== sameStreams)) {
    for (const kind of matcher.kinds) {
      const open = filesOfKinds(table, missing, [kind]).filter((file) => !versions.has(pathOf(table, file)));
      const files = open.length > 0 ? filesOfKinds(table, open.concat(backups), [kind]) : [];
      if (files.length === open.length) continue;
      for await (const found of matcher.find({ ...context, asked: new Set(open) }, files, ffmpeg)) {
        await job.control.yieldOrCancel();
        const offered =
          'links' in found
            ? similarVersions(table, found, isMissing)
            : retaggedVersions(table, found, isMissing);
        for (const [path, version] of offered) if (!versions.has(path)) versions.set(path, version);
      }
    }
  }
  return versions;
}
