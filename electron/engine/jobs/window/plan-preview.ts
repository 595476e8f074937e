/** What the window shows of a plan: its totals by folder, and its first files with their pictures. */
import { dirname } from 'node:path';
import type { FolderTotal, PlanPreview, ShownFile } from '../../../../shared/clean.ts';
import { kindByName } from '../../../../shared/media.ts';
import { lineage } from '../../base/paths.ts';
import { plannedFiles, refusalCounts, type Plan } from '../../change/plan.ts';
import type { Session } from './session.ts';

const SHOWN = 200;
const MOST_FOLDERS = 6;
const PICTURES_A_FOLDER = 4;

const bytesOf = (files: ShownFile[]): number => files.reduce((sum, { size }) => sum + size, 0);

/** The files by folder, as deep down as leaves few folders, but below the one that holds them all. */
function byFolder(files: ShownFile[]): [folder: string, files: ShownFile[]][] {
  const direct = [...Map.groupBy(files, ({ path }) => dirname(path))];
  const fromTop = new Map(direct.map(([folder]) => [folder, [...lineage(folder)].reverse()]));
  const at = (depth: number): Map<string, typeof direct> =>
    Map.groupBy(direct, ([folder]) => fromTop.get(folder)?.[depth] ?? folder);
  if (direct.length <= MOST_FOLDERS) return direct;
  let chosen = at(0);
  for (let depth = 1; ; depth++) {
    const deeper = at(depth);
    if (chosen.size > 1 && deeper.size > MOST_FOLDERS) break;
    chosen = deeper;
  }
  return Array.from(chosen, ([folder, below]) => [folder, below.flatMap(([, inside]) => inside)]);
}

function folderTotals(marked: ShownFile[], previewIdOf: (file: ShownFile) => number): FolderTotal[] {
  const all = byFolder(marked)
    .map(([path, files]) => ({ path: path as string | null, files, bytes: bytesOf(files) }))
    .sort((a, b) => b.bytes - a.bytes);
  if (all.length > MOST_FOLDERS) {
    const files = all.splice(MOST_FOLDERS - 1).flatMap((rest) => rest.files);
    all.push({ path: null, files, bytes: bytesOf(files) });
  }
  return all.map(({ path, files, bytes }) => {
    const pictures: FolderTotal['pictures'] = [];
    for (const file of files) {
      const kind = kindByName(file.path);
      if (kind !== 'other' && pictures.push({ id: previewIdOf(file), kind }) === PICTURES_A_FOLDER) break;
    }
    return { path, files: files.length, bytes, pictures };
  });
}

export function previewOf(planId: number, plan: Plan, session: Session): PlanPreview {
  // An exact copy looks like its keeper, whose thumbnail Review has made already.
  const previewIdOf = ({
    path,
    match,
    keeper = path,
  }: Pick<ShownFile, 'path'> & Partial<ShownFile>): number =>
    session.previewIdOf(match === 'identical' ? keeper : path, { orElse: [path], edition: planId });
  const files: ShownFile[] = plannedFiles(plan);
  const marked: ShownFile[] = [];
  // Each family begins with a marked file.
  for (const file of files) {
    if (file.companionOf) (marked.at(-1)!.companions ??= []).push(file);
    else marked.push(file);
  }
  const firstWarned = plan.summary.warnings.flatMap(({ code }) =>
    files.filter(({ warnings }) => warnings?.some((warning) => warning.code === code)).slice(0, SHOWN),
  );
  const first = <File extends { path: string }>(list: File[]): (File & { previewId: number })[] =>
    list.slice(0, SHOWN).map((file) => ({ ...file, previewId: previewIdOf(file) }));
  return {
    ...plan.summary,
    planId,
    reasons: refusalCounts(plan.refused),
    folders: folderTotals(marked, previewIdOf),
    firstFiles: first(marked),
    firstRefused: first(plan.refused),
    warned: files.filter(({ warnings }) => warnings).length,
    firstWarned: first([...new Set(firstWarned)]),
  };
}
