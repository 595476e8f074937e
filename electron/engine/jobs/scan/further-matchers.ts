/** Runs the matchers after `identical` for a scan, and saves what they yield. A scan that does not ask for them never loads this. */
import type { Kind } from '../../../../shared/media.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { allFiles, isMember, sizeOf } from '../../files/file-table.ts';
import { LARGEST_SCANNED_WHOLE } from '../../formats/damage.ts';
import { chosenFfmpeg } from '../../formats/ffmpeg/chosen.ts';
import { installCommand } from '../../formats/ffmpeg/ffmpeg.ts';
import type { ScanContext } from '../../match/context.ts';
import { scoreDamage, wholeFileFacts, type WholeFile } from '../../match/damage.ts';
import { filesOfKinds, type LookAlikes, type MatchContext, type SameContent } from '../../match/matcher.ts';
import { MATCHERS } from '../../match/matchers.ts';
import { addMetadata, gatherQuietly, readSaid, type Said } from '../../match/metadata.ts';
import { sameContentGroup } from '../../match/same-content/same-content.ts';
import { groupsOf, scoreHoldings, type NewFile } from '../../rules/grouping.ts';
import { keeperRanking } from '../../rules/keeper.ts';
import { openFactsCache } from '../../store/cache/facts.ts';
import { saveCluster } from '../../store/scans/writer.ts';
import { sha256 } from '../../system/digest.ts';
import { compareCompanions } from './companions.ts';

const MATCHES_PER_BATCH = 100;
const LOOKS_THE_SAME = reason('looks-the-same');

/**
 * What a full read shows of the look-alikes, by path. By its hash decisions follow a file, and a clean-up tells an edit
 * from an attribute that was set. A look-alike without one is removable only while untouched.
 */
async function readWhole(
  scan: ScanContext,
  batch: (SameContent | LookAlikes)[],
): Promise<Map<string, WholeFile>> {
  const { table, job } = scan;
  const files = batch
    .flatMap((found) => ('links' in found ? found.members.map(({ file }) => file) : []))
    .filter((file) => sizeOf(table, file) <= LARGEST_SCANNED_WHOLE);
  const facts = wholeFileFacts(job.pool);
  const [loose, packed] = [false, true].map((wanted) =>
    files.filter((file) => isMember(table, file) === wanted),
  );
  // An archive's member is no keeper of a loose file, so it is not unpacked again for this.
  const hashed = await gatherQuietly(scan, table, packed!, { ...facts, isStale: undefined });
  return new Map([...hashed.known, ...(await gatherQuietly(scan, table, loose!, facts)).known]);
}

/** Each match with its files as members of a group, which know what they say and hold. */
async function* withMembers<Found extends SameContent | LookAlikes>(
  scan: ScanContext,
  found: AsyncIterable<Found>,
  said: Reason,
): AsyncGenerator<[Found, NewFile[]]> {
  async function described(batch: Found[]): Promise<[Found, NewFile[]][]> {
    const all = await readSaid(
      scan,
      batch.flatMap(({ members }) => members.map(({ file }) => file)),
    );
    let next = 0;
    const sets = batch.map(({ members }) =>
      members.map(({ file, media }): [NewFile, Said] => [scan.toFile(file, media, said), all[next++]!]),
    );
    await addMetadata(scan, sets);
    const whole = await readWhole(scan, batch);
    for (const [index, one] of batch.entries())
      for (const [at, [file, { notes }]] of sets[index]!.entries()) {
        const { hash, damage } = whole.get(file.path) ?? {};
        const ties =
          'links' in one
            ? { content: hash, notes, ...(damage && { damaged: true }) }
            : { content: sha256(one.digest, ...one.members[at]!.tags.map(({ digest }) => digest)) };
        file.ties = { ...file.ties, ...ties };
      }
    await scan.job.control.yieldOrCancel();
    return batch.map((one, index) => [one, sets[index]!.map(([file]) => file)]);
  }
  const waiting: Found[] = [];
  for await (const one of found)
    if (waiting.push(one) === MATCHES_PER_BATCH) yield* await described(waiting.splice(0));
  yield* await described(waiting);
}

async function saveSameContent(scan: ScanContext, found: AsyncIterable<SameContent>): Promise<void> {
  for await (const [set, files] of withMembers(scan, found, reason('same-content'))) {
    const { group, copies } = sameContentGroup(set, files, scan.options);
    for (const file of copies) scan.covered[file] = 1;
    scan.writer.addGroup(group);
  }
}

async function saveLookAlikes(scan: ScanContext, found: AsyncIterable<LookAlikes>): Promise<void> {
  const { library, writer, options } = scan;
  for await (const [alike, files] of withMembers(scan, found, LOOKS_THE_SAME)) {
    const cluster = {
      ...alike,
      members: alike.members.map(({ scores }, at) => ({ file: files[at]!, scores })),
    };
    scoreHoldings(cluster);
    scoreDamage(cluster, (at) => files[at]!.ties?.damaged);
    writer.later(() => saveCluster(library, writer.scanId, cluster));
    groupsOf(cluster, options).forEach(writer.addGroup);
  }
}

function keeperFinder({ toFile, options: { keep, qualityFirst } }: ScanContext): MatchContext['keeperAmong'] {
  return ({ members, merits }) => {
    const files = members.map(({ file, media, scores }) => ({
      ...toFile(file, media, LOOKS_THE_SAME),
      scores,
    }));
    return files.indexOf(keeperRanking(keep, { merits, qualityFirst })(files).ranked[0]!);
  };
}

export async function findAlike(scan: ScanContext): Promise<void> {
  const { job, table, library, writer, options, covered } = scan;
  const writes = { later: writer.later, flush: () => writer.save('running') };
  const facts = openFactsCache(library, table, writes, options.useCache);
  const context = { ...job, table, facts, keeperAmong: keeperFinder(scan) };
  const ffmpeg = chosenFfmpeg(library.dataDir, library.notify);
  // A group's keeper stands for its copies.
  const isUncovered = (file: number): boolean => !covered[file];
  const ungrouped = (kinds: Kind[]): number[] =>
    filesOfKinds(table, allFiles(table).filter(isUncovered), kinds);
  const needFfmpeg: Kind[] = [];

  for (const matcher of MATCHERS) {
    if (matcher.level === 'similar' && options.match !== 'similar') continue;
    if (matcher.needsFfmpeg && !ffmpeg) {
      needFfmpeg.push(...matcher.kinds);
      continue;
    }
    const files = ungrouped(matcher.kinds);
    if (matcher.level === 'same-content') await saveSameContent(scan, matcher.find(context, files, ffmpeg));
    else await saveLookAlikes(scan, matcher.find(context, files, ffmpeg));
  }
  const unmatched = needFfmpeg.length > 0 ? ungrouped(needFfmpeg).length : 0;
  if (unmatched > 0) writer.summary.withoutFfmpeg = { files: unmatched, install: installCommand() };
  await compareCompanions(scan, library, writer);
}
