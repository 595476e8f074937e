/** What the backup holds in place of a missing file. It is a hint, and never makes the file backed up. */
import type { MissingFile } from '../../../../shared/backup.ts';
import { kindByName, type Kind } from '../../../../shared/media.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../../shared/scan.ts';
import { nameOf, pathOf } from '../../files/file-table.ts';
import { openIdentity } from '../../files/identity/same-file.ts';
import { chosenFfmpeg } from '../../formats/ffmpeg/chosen.ts';
import { fileMaker, type ScanContext } from '../../match/context.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import { similarPictures } from '../../match/pictures/similar-pictures.ts';
import { findSameContent } from '../../match/same-content/same-content.ts';
import { similarSound } from '../../match/sound/similar-sound.ts';
import { similarVideos } from '../../match/video/similar-videos.ts';
import type { Cluster, NewGroup } from '../../rules/grouping.ts';
import type { Reading } from './reading.ts';

type Version = NonNullable<MissingFile['version']>;

function describe(differences: string[]): string {
  const size = differences.find((difference) => difference === 'smaller' || difference === 'larger');
  const rest = differences.filter((difference) => difference !== size).join(', ');
  return `${size ? `a ${size}` : 'another'} version${rest && ` (${rest})`}`;
}

/** By the missing file's path. */
export async function findVersions(
  { library, job, writer }: Reading,
  hashing: Hashing,
  missing: number[],
  backups: number[],
): Promise<Map<string, Version>> {
  const { table } = hashing;
  const versions = new Map<string, Version>();
  const wanted = new Set(missing.map((file) => pathOf(table, file)));
  const kindOf = (file: number): Kind => kindByName(nameOf(table, file));
  const toFile = fileMaker(table, () => false);

  function addGroup({ files }: NewGroup): void {
    const held = files.find(({ path }) => !wanted.has(path));
    for (const { path } of files)
      if (held && wanted.has(path)) versions.set(path, { path: held.path, difference: 'a retagged version' });
  }

  function addCluster({ members, links }: Cluster): void {
    const close = links.filter(({ level = Infinity }) => level <= DEFAULT_SCAN_OPTIONS.strictness);
    for (const { a, b, differences } of close.sort((x, y) => (x.level ?? 0) - (y.level ?? 0))) {
      for (const [own, other, how] of [
        [a, b, differences[1]],
        [b, a, differences[0]],
      ] as const) {
        const [path, held] = [members[own]?.file.path, members[other]?.file.path];
        if (path && held && wanted.has(path) && !wanted.has(held) && !versions.has(path))
          versions.set(path, { path: held, difference: describe(how) });
      }
    }
  }

  /** The files of this kind that are still in question, if both sides have any. */
  function contextOf(kind: Kind): ScanContext | undefined {
    const open = missing.filter((file) => kindOf(file) === kind && !versions.has(pathOf(table, file)));
    const held = open.length > 0 ? backups.filter((file) => kindOf(file) === kind) : [];
    if (held.length === 0) return undefined;
    const covered = new Uint8Array(table.count).fill(1);
    for (const file of open.concat(held)) covered[file] = 0;
    const options = { ...DEFAULT_SCAN_OPTIONS, match: 'similar' as const, useCache: !!hashing.cache };
    // With the job that lists no skips: a picture that cannot be decoded is still known to be missing.
    const paths = { identity: openIdentity(), aliases: [] };
    return { ...hashing, ...paths, job, library, writer: { ...writer, addGroup }, options, covered, toFile };
  }

  async function lookAlikes(kind: Kind, context: ScanContext): Promise<Cluster[]> {
    if (kind === 'image') return similarPictures(context);
    const ffmpeg = chosenFfmpeg(library.dataDir);
    return ffmpeg ? (kind === 'audio' ? similarSound : similarVideos)(context, ffmpeg) : [];
  }

  for (const kind of ['image', 'audio', 'video'] as const) {
    const all = contextOf(kind);
    if (all) await findSameContent(all);
    const rest = contextOf(kind);
    if (rest) (await lookAlikes(kind, rest)).forEach(addCluster);
  }
  return versions;
}
