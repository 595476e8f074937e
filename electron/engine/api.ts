/**
 * All that a front end can ask of the engine. Besides this file it may import only base/.
 * Each job is loaded when first called, so that a command pays only for what it runs.
 */
export type { Service } from './jobs/window/service.ts';
export type { Inspection } from './report/listings.ts';
export type { Chunks } from './report/output.ts';

function lazy<Given extends unknown[], Result>(load: () => Promise<(...given: Given) => Result>) {
  return async (...given: Given): Promise<Awaited<Result>> => await (await load())(...given);
}

// Finding duplicates
export { warmUp } from './system/worker-pool.ts';
export const scan = lazy(async () => (await import('./jobs/command/scans.ts')).scan);
export const scanFolders = lazy(async () => (await import('./jobs/command/scans.ts')).scanFolders);
export const readScan = lazy(async () => (await import('./jobs/command/scans.ts')).readScan);
export const listScans = lazy(async () => (await import('./jobs/command/scans.ts')).allScans);
export const inspectFile = lazy(async () => (await import('./jobs/inspect.ts')).inspectFile);

// Cleaning up
export { warmUpCleaning } from './jobs/clean/idle-thread.ts';
export { recoverCleanups } from './jobs/command/recovery.ts';
export const readMarks = lazy(async () => (await import('./jobs/command/cleanups.ts')).marksOfReport);
export const plan = lazy(async () => (await import('./jobs/command/cleanups.ts')).plan);
export const clean = lazy(async () => (await import('./jobs/command/cleanups.ts')).clean);
export const history = lazy(async () => (await import('./jobs/command/cleanups.ts')).history);
export const entries = lazy(async () => (await import('./jobs/command/cleanups.ts')).entries);
export const planUndo = lazy(async () => (await import('./jobs/command/cleanups.ts')).planUndo);
export const undo = lazy(async () => (await import('./jobs/command/cleanups.ts')).undo);
export const planEmptying = lazy(async () => (await import('./jobs/command/cleanups.ts')).planEmptying);
export const emptyQuarantine = lazy(async () => (await import('./jobs/command/cleanups.ts')).empty);

// Backups and catalogs
export const checkBackup = lazy(async () => (await import('./jobs/command/backups.ts')).check);
export const copyMissing = lazy(async () => (await import('./jobs/command/backups.ts')).copy);
export const addCatalog = lazy(async () => (await import('./jobs/command/backups.ts')).add);
export const listCatalogs = lazy(async () => (await import('./jobs/command/backups.ts')).list);
export const removeCatalog = lazy(async () => (await import('./jobs/command/backups.ts')).remove);
export const exportCatalog = lazy(async () => (await import('./jobs/command/backups.ts')).exportTo);
export const importCatalog = lazy(async () => (await import('./jobs/command/backups.ts')).importFrom);

// Gathering
export const planGathering = lazy(async () => (await import('./jobs/command/gather.ts')).plan);
export const gatherReport = lazy(async () => (await import('./report/gather/report.ts')).renderGatherReport);

// Checking for damage
export const checkForDamage = lazy(async () => (await import('./jobs/command/check.ts')).check);
export const checkReport = lazy(async () => (await import('./report/check/report.ts')).renderCheckReport);

// Finding one file
export const find = lazy(async () => (await import('./jobs/command/find.ts')).find);
export const findReport = lazy(async () => (await import('./report/find/report.ts')).renderFindReport);

// Reports
export const scanReport = lazy(async () => (await import('./report/scan/report.ts')).renderReport);
export const scanSummary = lazy(async () => (await import('./report/scan/text.ts')).summaryText);
export const scanCaveats = lazy(async () => (await import('./report/wording.ts')).scanCaveats);
export const foldersReport = lazy(
  async () => (await import('./report/folders/report.ts')).renderFoldersReport,
);
export const missingReport = lazy(
  async () => (await import('./report/missing/report.ts')).renderMissingReport,
);
export const missingVerdict = lazy(async () => (await import('./report/missing/report.ts')).verdictText);
export const missingCaveats = lazy(async () => (await import('./report/missing/report.ts')).caveatsOf);
export const scanList = lazy(async () => (await import('./report/listings.ts')).scanList);
export const catalogList = lazy(async () => (await import('./report/listings.ts')).catalogList);
export const inspectionText = lazy(async () => (await import('./report/listings.ts')).inspectionAsText);
export const inspectionsJson = lazy(async () => (await import('./report/listings.ts')).inspectionsAsJson);
export const cleanupJson = lazy(async () => (await import('./report/listings.ts')).cleanupJson);
export const checkOutput = lazy(async () => (await import('./report/output.ts')).checkOutput);
export const writeOutput = lazy(async () => (await import('./report/output.ts')).writeOutput);
export const writeStandardOutput = lazy(async () => (await import('./report/output.ts')).writeStandardOutput);

// The window and its settings. The settings file itself is base/settings.ts.
export const openService = lazy(async () => (await import('./jobs/window/service.ts')).createService);
export const ffmpegStatus = lazy(async () => (await import('./formats/ffmpeg/chosen.ts')).ffmpegStatus);
export const checkFfmpeg = lazy(async () => (await import('./formats/ffmpeg/chosen.ts')).checkFfmpeg);
export const diagnose = lazy(async () => (await import('./jobs/doctor.ts')).diagnose);
export const sqliteVersion = lazy(async () => (await import('./store/database.ts')).sqliteVersion);
