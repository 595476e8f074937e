/** A check for damage: list, read, and look for what could repair each damaged file. It changes no file. */
import { dirname } from 'node:path';
import {
  isRepairable,
  type CheckOptions,
  type CheckResult,
  type DamagedFile,
} from '../../../../shared/check.ts';
import { isArchiveName, kindByName } from '../../../../shared/media.ts';
import { codeOf } from '../../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Skip } from '../../../../shared/scan.ts';
import type { Caller } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import { byPath, within } from '../../base/paths.ts';
import { readSettings } from '../../base/settings.ts';
import { repairChecker, type Grounds, type Repair } from '../../change/repairing.ts';
import { nameOf, pathOf, type FileTable } from '../../files/file-table.ts';
import { isFolder } from '../../files/roots.ts';
import { chosenFfmpeg } from '../../formats/ffmpeg/chosen.ts';
import { installCommand } from '../../formats/ffmpeg/ffmpeg.ts';
import { openArchives } from '../../match/archives.ts';
import { beginCheck, endCheck, remember, withChecks } from '../../store/checks.ts';
import type { Store } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { isUntouched, stateOf } from '../../system/stat.ts';
import { everyFile, openHashing, realRoots, whileReading, type Reading } from '../backup/reading.ts';
import { findVersions } from '../backup/versions.ts';
import { findInCatalogs } from './catalogs.ts';
import { archiveShelf, findGoodCopies, looseShelf } from './good-copies.ts';
import { readAll, type Casualty } from './read-all.ts';

/** A check that was stopped longer ago starts afresh, since its files may have rotted meanwhile. */
const RESUME_WITHIN_MS = 7 * 24 * 3600 * 1000;
/** Twinsift's own, and what nobody would miss. */
const UNREMARKABLE = ['quarantine-folder', 'own-data', 'excluded'];

/** A result, with what is needed to act on it. Repairs and acceptances change it in place. */
export interface Checked extends Omit<CheckResult, 'summary' | 'damaged'> {
  counts: Awaited<ReturnType<typeof readAll>>['counts'];
  cases: Map<DamagedFile, Casualty>;
  grounds: Grounds;
}

export function resultOf({ counts, cases, options, accepted, skipped, cleanup }: Checked): CheckResult {
  const damaged = [...cases.keys()];
  const summary = {
    ...counts,
    damaged: damaged.length,
    repairable: damaged.filter(isRepairable).length,
    repaired: damaged.filter(({ repaired }) => repaired).length,
    accepted: accepted.length,
    skipped: skipped.length,
  };
  return { options, summary, damaged, accepted, skipped, cleanup };
}

export function repairOf({ path, goodCopy }: DamagedFile, { state, now, good }: Casualty): Repair {
  // Whatever emptied or cut a file also gave it a new time.
  const mtime = good && good.hash === goodCopy!.hash ? good.mtime : state.mtime;
  return { path, state, hash: now?.hash ?? null, goodCopy: goodCopy!, mtime };
}

export function resolveCheck(dataDir: string, given: CheckOptions): CheckOptions {
  if (given.decode && !chosenFfmpeg(dataDir))
    throw new UserError(reason('check.needs-ffmpeg', { command: installCommand() }));
  const guarded = readSettings(dataDir).settings.lastFolders.flatMap((one) =>
    one.protected ? one.path : [],
  );
  const protect = [...new Set([...given.protect, ...guarded])];
  return { ...given, paths: realRoots(given.paths), sources: realRoots(given.sources), protect };
}

async function findCures(
  reading: Reading,
  store: Store,
  table: FileTable,
  files: number[],
  { cases, options, skipped }: Checked,
): Promise<void> {
  const { job, library } = reading;
  const uncured = (): [DamagedFile, Casualty][] => [...cases].filter(([{ goodCopy }]) => !goodCopy);
  const waiting = (): Casualty[] => uncured().map(([, casualty]) => casualty);
  async function search(shelf: Parameters<typeof findGoodCopies>[1]): Promise<void> {
    const found = await findGoodCopies(job, shelf, waiting());
    for (const [file, casualty] of uncured()) {
      const { goodCopy, standIn } = found.get(casualty)!;
      // Where several files fit, one more that fits proves nothing.
      const isAmbiguous =
        file.standIn?.difference === reason('stand-in.several') && goodCopy?.proof !== reason('proof.hash');
      if (goodCopy && !isAmbiguous) Object.assign(file, { goodCopy, standIn: undefined });
      else file.standIn ??= standIn;
    }
  }
  const hurt = new Set(waiting().map(({ file }) => file));
  const others = files.filter((file) => !hurt.has(file));
  await search(looseShelf(job, store, table, others));

  const isSource = within(options.sources);
  const archives = others
    .filter((file) => isArchiveName(nameOf(table, file)))
    .map((file) => pathOf(table, file))
    .filter(isSource);
  if (archives.length > 0 && uncured().length > 0) {
    const open = await openArchives(reading, archives, { match: 'identical' });
    skipped.push(...open.problems);
    await search(archiveShelf(open)).finally(open.close);
  }
  if (uncured().length === 0) return;

  const holders = await findInCatalogs(library, waiting(), job.control);
  const bare = uncured().flatMap(([{ standIn }, { file, state, now }]) =>
    standIn || !now || state.size === 0 ? [] : file,
  );
  const versions = options.standIns
    ? await findVersions(
        reading,
        openHashing(reading, table, true, () => {}),
        bare,
        others,
      )
    : undefined;
  for (const [file, casualty] of uncured()) {
    file.catalogs = holders.get(casualty) ?? [];
    const version = versions?.get(file.path);
    if (version) file.standIn ??= { path: version.path, difference: reason('stand-in.look-alike') };
  }
}

/** `options` are from `resolveCheck`. What was read before Cancel is remembered, and the next check goes on from there. */
export function checkForDamage(library: Library, options: CheckOptions, watch: Watch): Promise<Checked> {
  const { paths, sources, exclude, protect } = options;
  return withChecks(library, (store) =>
    whileReading(library, watch, async (reading) => {
      const { table, files, skips } = await everyFile(
        reading.job,
        [...new Set([...paths, ...sources])],
        exclude,
      );
      const isChecked = within(paths);
      const isMissed = ({ path, reason: why }: Skip): boolean =>
        !UNREMARKABLE.includes(codeOf(why)) || paths.includes(path) || sources.includes(path);
      const skipped = skips.filter(isMissed);
      const job = {
        ...reading.job,
        skip: (path: string, why: Reason) => void skipped.push({ path, reason: why }),
      };
      const ffmpeg = options.decode ? chosenFfmpeg(library.dataDir) : undefined;
      const resumeFrom = beginCheck(
        store,
        paths,
        options.restart ? Number.MAX_SAFE_INTEGER : Date.now() - RESUME_WITHIN_MS,
      );
      const media = files.filter(
        (file) =>
          kindByName(nameOf(table, file)) !== 'other' &&
          (sources.length === 0 || isChecked(pathOf(table, file))),
      );
      const { counts, casualties } = await readAll({ job, store, table, ffmpeg, resumeFrom }, media);

      const cases = new Map<DamagedFile, Casualty>();
      for (const one of casualties.sort(byPath))
        cases.set(
          {
            path: one.path,
            size: one.state.size,
            ...one.finding,
            goodCopy: null,
            catalogs: [],
            repaired: false,
          },
          one,
        );
      const grounds = { roots: paths.map((path) => (isFolder(path) ? path : dirname(path))), protect };
      const checked: Checked = { options, counts, cases, grounds, skipped, accepted: [], cleanup: null };
      if (cases.size > 0) {
        await findCures(reading, store, table, files, checked);
        const obstacleTo = repairChecker(grounds);
        for (const [file, casualty] of cases)
          if (file.goodCopy) file.refusal = obstacleTo(repairOf(file, casualty));
      }
      skipped.sort(byPath);
      endCheck(store, paths);
      return checked;
    }),
  );
}

/** Remembers silently changed files as they were just read. Returns why, for each that it will not. */
export function acceptChanges(
  caller: Caller,
  checked: Checked,
  isChosen: (path: string) => boolean,
): Promise<Reason[]> {
  return withChecks(caller, (store) => {
    const refusals: Reason[] = [];
    for (const [file, { now, state }] of checked.cases) {
      const { path } = file;
      if (file.damage !== 'changed-silently' || file.repaired || !now || !isChosen(path)) continue;
      const why =
        now.finding?.reason ?? (!isUntouched(state, stateOf(path)) && reason('repair.changed-since'));
      if (why) {
        refusals.push(reason('check.not-accepted', { path, reason: why }));
        continue;
      }
      remember(store, [[path, now]]);
      checked.cases.delete(file);
      checked.accepted.push(path);
    }
    return refusals;
  });
}
