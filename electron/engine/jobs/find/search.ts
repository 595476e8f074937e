/** Compares one file after another with the files of some places, which are never compared with each other. */
import { closeSync, lstatSync, openSync, statSync } from 'node:fs';
import type { AskedFile, FindOptions } from '../../../../shared/find.ts';
import { kindByName, type Kind, type MediaInfo } from '../../../../shared/media.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Skip } from '../../../../shared/scan.ts';
import { Cancelled, reasonOf, UserError } from '../../base/errors.ts';
import { byPath, realPath, toNative } from '../../base/paths.ts';
import { isMember, joinTables, pathOf, sizeOf, toBatch, type FileTable } from '../../files/file-table.ts';
import { listPaths } from '../../files/walk.ts';
import { chosenFfmpeg } from '../../formats/ffmpeg/chosen.ts';
import { installCommand, type Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { filesOfKinds, type LookAlikes, type MatchContext, type MatchIndex } from '../../match/matcher.ts';
import { MATCHERS } from '../../match/matchers.ts';
import { openFactsCache } from '../../store/cache/facts.ts';
import { isUnchanged } from '../../system/stat.ts';
import { openHashing, realRoots, type Reading } from '../backup/reading.ts';
import { bestFirst, exactCopy, lookAlikesOf, rankDamage, retaggedOf, type Copy } from './copies.ts';
import { identicalTo, ownPaths } from './exact.ts';
import { listPlaces, type Places } from './places.ts';

export interface Search {
  /** The real paths of the places. */
  roots: string[];
  places: Places;
  /** `isOutdated` says that a file which it met has changed since the places were listed. */
  ask(reading: Reading, path: string): Promise<{ answer: AskedFile; isOutdated: boolean }>;
  /** What could not be examined for the questions so far. */
  skipped(): Skip[];
  close(): Promise<void>;
}

/** A scanner's or a camera's uncompressed pictures all have one size. Among more than this, their looks choose which are read. */
const MOST_OF_ONE_SIZE = 100;

/** Nothing that can be compared looks like such a file, so it hides no match. */
const TOO_PLAIN = [
  reason('looks-not-compared', { reason: reason('picture-too-plain') }),
  reason('looks-not-compared', { reason: reason('video-too-plain') }),
  reason('sound-not-compared', { reason: reason('sound-too-plain') }),
];

/** A table of that one file. Throws why it cannot be compared. */
async function listAsked({ job }: Reading, given: string): Promise<FileTable> {
  const path = realPath(given);
  const stats = statSync(toNative(path));
  if (!stats.isFile()) throw new UserError(reason('find.not-a-file'));
  if (stats.size === 0) throw new UserError(reason('find.empty'));
  closeSync(openSync(toNative(path), 'r'));
  const table = await listPaths(job, [path]);
  if (table.count !== 1) throw new UserError(reason('find.not-listed'));
  return table;
}

function hasChanged(table: FileTable, file: number): boolean {
  if (isMember(table, file)) return false;
  try {
    return !isUnchanged(table.stamps, file, lstatSync(toNative(pathOf(table, file)), { bigint: true }));
  } catch {
    return true;
  }
}

/** With archives open, it is good only for the reading that opened it. */
export async function openSearch(first: Reading, options: FindOptions): Promise<Search> {
  const roots = realRoots(options.places);
  const places = await listPlaces(first, { ...options, places: roots });
  const skips = new Map(places.skips.map(({ path, reason: why }) => [path, why]));
  const byKind = new Map<Kind, number[]>();
  const indexes = new Map<Kind, MatchIndex<LookAlikes>>();

  function filesOf(kind: Kind): number[] {
    if (!byKind.has(kind)) byKind.set(kind, filesOfKinds(places.table, places.files, [kind]));
    return byKind.get(kind)!;
  }

  async function* lookAlikes(
    context: MatchContext,
    asked: number,
    kind: Kind,
    without: Set<number>,
    ffmpeg: Ffmpeg | undefined,
  ): AsyncGenerator<LookAlikes> {
    for (const matcher of MATCHERS) {
      if (matcher.level !== 'similar' || !matcher.kinds.includes(kind)) continue;
      if (matcher.needsFfmpeg && !ffmpeg) {
        context.skip(
          pathOf(context.table, asked),
          reason('find.needs-ffmpeg', { command: installCommand() }),
        );
      } else if (matcher.index) {
        if (!indexes.has(kind)) indexes.set(kind, matcher.index(filesOf(kind)));
        yield* indexes.get(kind)!.find(context, asked, without);
      } else {
        // Last, since each file is looked up among the earlier ones.
        yield* matcher.find(context, [...filesOf(kind).filter((file) => !without.has(file)), asked], ffmpeg);
      }
    }
  }

  async function compare(reading: Reading, own: FileTable): ReturnType<Search['ask']> {
    const { library, job, writes } = reading;
    const [table, asked] = [joinTables([places.table, own]), places.table.count];
    const [path, size] = [pathOf(table, asked), sizeOf(table, asked)];
    let problem: Reason | undefined;
    function skip(skipped: string, why: Reason): void {
      if (skipped === path) problem ??= why;
      else if (!TOO_PLAIN.includes(why) && !skips.has(skipped)) skips.set(skipped, why);
    }
    const facts = openFactsCache(library, table, writes, options.useCache);
    const context = { ...job, table, facts, skip, asked: new Set([asked]) };
    const hashing = openHashing(reading, table, options.useCache, skip);
    await places.archives?.hash(hashing, [[], []]);
    const [headers] = await job.pool.run('describe', toBatch(table, [asked]));
    const media: MediaInfo = headers?.info ?? { kind: kindByName(path), format: null };
    // A picture saved from a browser may have no extension.
    const kind = kindByName(path) === 'other' ? media.kind : kindByName(path);
    const ffmpeg = kind === 'image' ? undefined : chosenFfmpeg(library.dataDir, library.notify);

    const ofSize = places.files.filter((file) => sizeOf(table, file) === size);
    const itself = new Set(ownPaths(table, asked, ofSize, skip));
    const sameSize = ofSize.filter((file) => !itself.has(file));
    const copies = new Map<number, Copy>();
    async function addIdentical(files: number[]): Promise<void> {
      for (const file of await identicalTo(hashing, asked, files)) copies.set(file, exactCopy(file, media));
    }
    const areFew = sameSize.length <= MOST_OF_ONE_SIZE;
    if (areFew) await addIdentical(sameSize);

    let ownScores: number[] = [];
    for await (const found of lookAlikes(
      context,
      asked,
      kind,
      new Set([...itself, ...copies.keys()]),
      ffmpeg,
    )) {
      await rankDamage(context, found);
      ownScores = found.members.find(({ file }) => file === asked)?.scores ?? ownScores;
      for (const copy of lookAlikesOf(asked, found)) copies.set(copy.file, copy);
    }

    // A picture with the same content also looks the same, which spares reading the tags of all the others.
    const mayBeSame = (file: number): boolean =>
      !itself.has(file) &&
      copies.get(file)?.match !== 'identical' &&
      (kind !== 'image' || problem !== undefined || copies.has(file));
    if (!areFew) await addIdentical(sameSize.filter(mayBeSame));
    for (const matcher of MATCHERS) {
      if (matcher.level !== 'same-content' || !matcher.kinds.includes(kind)) continue;
      const others = filesOf(kind).filter(mayBeSame);
      if (others.length === 0) continue;
      // Where the looks were compared, a file whose tags cannot be parsed has been examined all the same.
      const quiet = problem ? context : { ...context, skip() {} };
      for await (const set of matcher.find(quiet, [...others, asked], ffmpeg))
        for (const copy of retaggedOf(asked, set)) copies.set(copy.file, copy);
    }

    const matches = bestFirst(context, [...copies.values()], ownScores);
    return {
      answer: { path, size, media, matches, isInside: itself.size > 0, problem },
      isOutdated: [...copies.keys(), ...itself].some((file) => hasChanged(table, file)),
    };
  }

  return {
    roots,
    places,
    async ask(reading, path) {
      let own: FileTable;
      try {
        own = await listAsked(reading, path);
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        return {
          answer: { path, matches: [], isInside: false, problem: reasonOf(error) },
          isOutdated: false,
        };
      }
      return compare(reading, own);
    },
    skipped: () => Array.from(skips, ([path, why]) => ({ path, reason: why })).sort(byPath),
    async close() {
      await Promise.all([...indexes.values()].map((index) => index.close()));
      await places.archives?.close();
    },
  };
}
