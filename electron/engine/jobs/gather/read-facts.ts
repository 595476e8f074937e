/** Reads what files, their sidecars and an export's lists say. All of it is cached. */
import { readFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { kindByName } from '../../../../shared/media.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { toNative } from '../../base/paths.ts';
import { isTellingName } from '../../files/companions.ts';
import { nameOf, pathOf, sizeOf } from '../../files/file-table.ts';
import { referrerOf } from '../../files/names.ts';
import { albumOf } from '../../files/referrers.ts';
import { parseAlbum, parseDetails, type PhotoDetails } from '../../formats/metadata/icloud.ts';
import { gatherFacts, type Gathering, type MatchContext } from '../../match/matcher.ts';
import { embeddedFacts, sidecarFacts, type FactReader } from '../../match/metadata.ts';

export type ExportList =
  { title: string; description?: string } | { details: PhotoDetails[] } | { names: string[] } | null;

/** Some 400,000 rows. Apple cuts its index at 1,000. */
const LARGEST_LIST = 64 * 1024 * 1024;

const isDetails = (path: string): boolean => /^photo details.*\.csv$/i.test(basename(path));

export const mayBeList = (path: string): boolean =>
  referrerOf(basename(path)) === 'album' ||
  isDetails(path) ||
  (/\.csv$/i.test(path) && /^(albums|memories)$/i.test(basename(dirname(path))));

export const listFacts = ({ table }: MatchContext): FactReader<ExportList> => ({
  kind: 'export list 2',
  width: 1,
  async learn(file, local) {
    const path = pathOf(table, file);
    if (sizeOf(table, file) > LARGEST_LIST) throw new UserError(reason('metadata-too-large'));
    if (/\.json$/i.test(path)) return { info: albumOf(local) ?? null };
    const bytes = await readFile(toNative(local));
    try {
      return { info: isDetails(path) ? { details: parseDetails(bytes) } : { names: parseAlbum(bytes) } };
    } catch (error) {
      return { problem: reasonOf(error) };
    }
  },
});

/** For each file, what it gave or why it gave nothing. */
export async function readFacts<Info>(
  context: MatchContext,
  files: number[],
  reader: FactReader<Info> & Pick<Gathering<Info>, 'stage'>,
): Promise<(file: number) => { info: Info } | { problem: Reason }> {
  const problems = new Map<string, Reason>();
  const { known } = await gatherFacts(context, files, {
    ...reader,
    onProblem: (path, why) => problems.set(path, why),
  });
  const byFile = new Map(known.map((one) => [one.file, one]));
  return (file) =>
    byFile.get(file) ?? { problem: problems.get(pathOf(context.table, file)) ?? reason('file-damaged') };
}

/** For an archive's members, while they are at hand. */
export async function learnAhead(context: MatchContext, files: number[]): Promise<void> {
  const { table, pool } = context;
  const those = (test: (name: string) => boolean): number[] =>
    files.filter((file) => sizeOf(table, file) > 0 && test(nameOf(table, file)));
  await readFacts(
    context,
    those((name) => kindByName(name) !== 'other' || /\.mp$/i.test(name)),
    embeddedFacts(pool),
  );
  await readFacts(context, those(isTellingName), sidecarFacts(pool));
  await readFacts(
    context,
    files.filter((file) => mayBeList(pathOf(table, file))),
    listFacts(context),
  );
}
