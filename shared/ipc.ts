/** Everything that passes between the window and the rest of the app. */
// The small build, of which only what is used gets bundled: the whole takes 0.1 s of every launch.
import * as z from 'zod/mini';
import type { BackupCheck, Catalog, CopyOutcome, MissingFile } from './backup.ts';
import type { JobProgress } from './progress.ts';
import { ACTIONS } from './clean.ts';
import type { Cleanup, ListedEntry, Outcome, PlanPreview, WorkProgress } from './clean.ts';
import { MENU_COMMANDS, type About, type Diagnosis, type MenuCommand } from './desktop.ts';
import { MOST_PASTED_BYTES, type FindAnswer } from './find.ts';
import type { FolderFile, PicturedPair, WasteMap } from './folders.ts';
import type { CheckOverview, ShownDamage } from './check.ts';
import { GATHER_LISTS } from './gather-view.ts';
import type { GatherAccount, PicturedFile, PicturedShot, ShotIndex } from './gather-view.ts';
import {
  catalogName,
  groupQuery,
  id,
  keepRules,
  languageCode,
  languageTag,
  markScope,
  nothing,
  path,
  paths,
  range,
  scanOptions,
  settingsChange,
  shotChoice,
  side,
  somePaths,
  strictness,
} from './ipc-arguments.ts';
import type { AlbumCopies, Marking, Page, RecentScan, ScanOverview } from './review.ts';
import { MATCH_LEVELS, REPORT_FORMATS } from './scan.ts';
import type { Group, GroupFile, Scan, ScanProgress, Skip } from './scan.ts';
import { MOST_LAST_FOLDERS } from './settings.ts';
import type { CacheSize, FfmpegStatus, LoadedSettings } from './settings.ts';

/** Requests that the main process answers itself. */
export const DESKTOP_REQUESTS = {
  'pick-folders': nothing,
  'take-launch-folders': nothing,
  'export-report': z.strictObject({ scanId: id, format: z.enum(REPORT_FORMATS) }),
  'show-last-export': nothing,
  'export-folders': z.strictObject({ scanId: id, format: z.enum(REPORT_FORMATS) }),
  'export-missing': z.strictObject({ checkId: id, format: z.enum(REPORT_FORMATS) }),
  'copy-missing': z.strictObject({ checkId: id }),
  'export-catalog': z.strictObject({ name: catalogName }),
  'import-catalog': nothing,
  'pick-archives': nothing,
  'pick-library': nothing,
  'export-gathering': z.strictObject({ gatherId: id, format: z.enum(REPORT_FORMATS) }),
  'export-check': z.strictObject({ checkId: id, format: z.enum(REPORT_FORMATS) }),
  'show-gathered': z.strictObject({ gatherId: id }),
  'copy-install-command': z.strictObject({ scanId: id }),
  'open-file': z.strictObject({ fileId: id }),
  'show-in-folder': z.strictObject({ fileId: id }),
  'copy-path': z.strictObject({ fileId: id }),
  'enable-menu': z.array(z.enum(MENU_COMMANDS)).check(z.maxLength(MENU_COMMANDS.length)),
  'show-context-menu': z
    .array(z.nullable(z.strictObject({ label: z.string().check(z.maxLength(200)), enabled: z.boolean() })))
    .check(z.maxLength(30)),
  'get-about': nothing,
  'copy-about': nothing,
  diagnose: z.strictObject({ asksForFolder: z.boolean() }),
  'copy-diagnosis': nothing,
  'show-log': nothing,
  'show-licences': nothing,
  'log-error': z.string().check(z.maxLength(10_000)),
  'get-settings': nothing,
  'save-settings': settingsChange,
  'remember-folders': z
    .array(z.strictObject({ path, protected: z.boolean() }))
    .check(z.maxLength(MOST_LAST_FOLDERS)),
  'get-ffmpeg': nothing,
  'choose-ffmpeg': nothing,
  'forget-ffmpeg': nothing,
};

/** Requests that it passes on to the engine. */
export const ENGINE_REQUESTS = {
  'take-notices': nothing,
  'make-sample-library': nothing,
  'expect-scan': nothing,
  'start-scan': scanOptions,
  rescan: z.strictObject({ scanId: id }),
  'pause-scan': z.strictObject({ paused: z.boolean() }),
  'cancel-scan': nothing,
  'list-scans': nothing,
  'forget-scan': z.strictObject({ scanId: id }),
  'get-overview': z.strictObject({ scanId: id }),
  'list-groups': z.strictObject({ query: groupQuery, ...range }),
  'list-files': z.strictObject({ groupId: id, ...range }),
  'list-skips': z.strictObject({ scanId: id, ...range }),
  'get-group': z.strictObject({ groupId: id }),
  'list-years': z.strictObject({ scanId: id }),
  'list-albums': z.strictObject({ scanId: id, ...range }),
  'keep-album': z.strictObject({ groupId: id, folder: z.nullable(path) }),
  'confirm-group': z.strictObject({ groupId: id }),
  mark: z.strictObject({ scope: markScope, marked: z.boolean() }),
  'set-keeper': z.strictObject({ fileId: id }),
  'apply-keep-rules': z.strictObject({ scanId: id, keep: keepRules }),
  'dismiss-group': z.strictObject({ groupId: id, dismissed: z.boolean() }),
  'undo-marking': z.strictObject({ scanId: id }),
  'set-strictness': z.strictObject({ scanId: id, strictness }),
  'take-place': z.strictObject({ fileId: id, wanted: z.boolean() }),
  'bring-in': z.strictObject({ query: groupQuery }),
  'plan-clean': z.strictObject({ scanId: id, action: z.enum(ACTIONS), removeEmptyFolders: z.boolean() }),
  'start-clean': z.strictObject({ planId: id }),
  'cancel-work': nothing,
  'get-waste': z.strictObject({ scanId: id, folder: z.nullable(path) }),
  'list-folder-pairs': z.strictObject({ scanId: id, ...range }),
  'list-only-in': z.strictObject({ pairId: id, side, ...range }),
  'keep-side': z.strictObject({ pairId: id, side }),
  'check-backup': z.strictObject({
    sources: somePaths,
    backups: paths,
    catalogs: z.array(catalogName).check(z.maxLength(100)),
    versions: z.boolean(),
    archives: z.optional(z.boolean()),
  }),
  'cancel-job': nothing,
  'pause-job': z.strictObject({ paused: z.boolean() }),
  'list-missing': z.strictObject({ checkId: id, ...range }),
  'list-unknown': z.strictObject({ checkId: id, ...range }),
  'list-catalogs': nothing,
  'add-catalog': z.strictObject({ name: catalogName, root: path }),
  'remove-catalog': z.strictObject({ name: catalogName }),
  'list-cards': nothing,
  'plan-gathering': z.strictObject({ sources: somePaths, layout: path, match: z.enum(MATCH_LEVELS) }),
  'list-shots': z.strictObject({ gatherId: id, ...range }),
  'choose-shots': shotChoice,
  'run-gathering': shotChoice,
  'list-gathered': z.strictObject({ gatherId: id, list: z.enum(GATHER_LISTS), ...range }),
  'scan-met-damage': z.strictObject({ scanId: id }),
  'check-damage': z.strictObject({ paths: somePaths, sources: paths, protect: paths, decode: z.boolean() }),
  'list-damaged': z.strictObject({ checkId: id, ...range }),
  'list-unchecked': z.strictObject({ checkId: id, ...range }),
  'repair-damaged': z.strictObject({ checkId: id, index: z.nullable(range.offset) }),
  'accept-change': z.strictObject({ checkId: id, index: range.offset }),
  'find-file': z.strictObject({ path, places: somePaths }),
  'find-pasted': z.strictObject({
    name: path,
    bytes: z.instanceof(Uint8Array).check(z.refine(({ length }) => length <= MOST_PASTED_BYTES)),
    places: somePaths,
  }),
  'list-cleanups': nothing,
  'list-entries': z.strictObject({ cleanupId: id, ...range }),
  'search-history': z.strictObject({ search: z.string().check(z.maxLength(1000)), ...range }),
  'undo-clean': z.strictObject({ cleanupId: id, entryIds: z.optional(z.array(id).check(z.maxLength(500))) }),
  'empty-quarantine': z.strictObject({ cleanupId: z.nullable(id) }),
  'get-cache-size': nothing,
  'clear-cache': nothing,
  'set-locale': z.strictObject({ numbers: languageTag, dates: languageTag }),
  'set-language': z.strictObject({ code: languageCode, isChosen: z.boolean() }),
};

export interface Replies {
  /** Empty when the dialog was cancelled. */
  'pick-folders': string[];
  /** Folders named when the app was started, to be scanned at once. Given only once. */
  'take-launch-folders': string[];
  /** The file written, or null when the dialog was cancelled. */
  'export-report': string | null;
  'show-last-export': void;
  /** Each of these asks for its file or folder in a dialog, and is null when that was cancelled. */
  'export-folders': string | null;
  'export-missing': string | null;
  'copy-missing': CopyOutcome | null;
  'export-catalog': string | null;
  'import-catalog': Catalog | null;
  'export-gathering': string | null;
  'pick-library': string | null;
  /** Empty when the dialog was cancelled. */
  'pick-archives': string[];
  'show-gathered': void;
  'export-check': string | null;
  /** Puts the scan's `withoutFfmpeg.install` on the clipboard, which the page itself may not use. */
  'copy-install-command': void;
  'open-file': void;
  'show-in-folder': void;
  'copy-path': void;
  /** Names the commands that can be carried out now. The rest are greyed. */
  'enable-menu': void;
  /** A null entry is a separator. The reply is the index of the entry chosen, if any. */
  'show-context-menu': number | null;
  'get-about': About;
  'copy-about': void;
  /** Null when the dialog for the folder was cancelled. */
  diagnose: Diagnosis | null;
  'copy-diagnosis': void;
  'show-log': void;
  'show-licences': void;
  'log-error': void;
  'get-settings': LoadedSettings;
  'save-settings': LoadedSettings;
  /** Does nothing while the file cannot be used as it is. */
  'remember-folders': void;
  'get-ffmpeg': FfmpegStatus;
  /** Asks for the program in a dialog. Cancelling changes nothing. */
  'choose-ffmpeg': LoadedSettings;
  'forget-ffmpeg': LoadedSettings;
  /** What the user must be told, such as that a damaged database was set aside. Given only once. */
  'take-notices': string[];
  /** Its folder. */
  'make-sample-library': string;
  /** Folders have been chosen, so the threads that a scan needs are started. */
  'expect-scan': void;
  /** Answers as soon as the scan has begun. */
  'start-scan': Scan;
  /** The same scan again. Once done, it takes the old one's place. */
  rescan: Scan;
  'pause-scan': void;
  'cancel-scan': void;
  /** Newest first. */
  'list-scans': RecentScan[];
  'forget-scan': void;
  'get-overview': ScanOverview;
  'list-groups': Page<Group>;
  'list-files': Page<GroupFile>;
  'list-skips': Page<Skip>;
  /** Null once fewer than two of its files are left. */
  'get-group': Group | null;
  /** Newest first. */
  'list-years': number[];
  'list-albums': Page<AlbumCopies>;
  /** Keeps the album's tracks in that folder and marks their copies. Null keeps all. */
  'keep-album': Marking;
  /** It is right as it is. */
  'confirm-group': Marking;
  /** A file that is protected, the last copy, or has companions that the keeper lacks is never marked. */
  mark: Marking;
  'set-keeper': Marking;
  'apply-keep-rules': Marking;
  /** "These are not duplicates". Later scans remember it. */
  'dismiss-group': Marking;
  'undo-marking': Marking;
  /** Groups the look-alikes again, without reading a file. Groups that change get new ids. */
  'set-strictness': void;
  /** Marks this file, and has the clean-up move its group's keeper to this file's folder and name. */
  'take-place': Marking;
  /** The same for each of these entries whose keeper lies outside the main library, if nothing would be lost. */
  'bring-in': Marking;
  /** A newer request cancels one that is still being answered, which then rejects with "cancelled". */
  'plan-clean': PlanPreview;
  /** These answer when the work has ended, and send `work-progress` until then. */
  'start-clean': Cleanup;
  'undo-clean': Outcome;
  'empty-quarantine': Outcome;
  'cancel-work': void;
  /** Null is the top: the scan's roots. */
  'get-waste': WasteMap;
  /** Largest saving first. Empty unless the scan had `folders`. */
  'list-folder-pairs': Page<PicturedPair>;
  'list-only-in': Page<FolderFile>;
  /** Keeps this side's files, and marks the other side's copies of them. */
  'keep-side': Marking;
  /** These two, and copying, answer when the work has ended and send `job-progress` until then. */
  'check-backup': BackupCheck;
  /** A name that exists is refreshed, also from another mount point. */
  'add-catalog': Catalog;
  'cancel-job': void;
  'pause-job': void;
  'list-missing': Page<MissingFile>;
  'list-unknown': Page<Skip>;
  'list-catalogs': Catalog[];
  'remove-catalog': void;
  /** The mounted volumes that have a DCIM folder. */
  'list-cards': string[];
  /** Into the main library, as the settings have it. It sends `job-progress`, and so does running. */
  'plan-gathering': { account: GatherAccount; shots: ShotIndex };
  'list-shots': Page<PicturedShot>;
  /** The preview with these ticks. The lists and the report follow it. */
  'choose-shots': GatherAccount;
  /** A plan runs once. It answers after Cancel too. */
  'run-gathering': GatherAccount;
  'list-gathered': Page<PicturedFile>;
  'scan-met-damage': boolean;
  'check-damage': CheckOverview;
  'list-damaged': Page<ShownDamage>;
  'list-unchecked': Page<Skip>;
  /** One file, or with null all that can be. It answers after Cancel too. */
  'repair-damaged': CheckOverview;
  'accept-change': CheckOverview;
  /** Both send `job-progress`. A pasted picture lies in a temporary file until the answer is there. */
  'find-file': FindAnswer;
  'find-pasted': FindAnswer;
  /** Newest first. */
  'list-cleanups': Cleanup[];
  /** The marked files, each with its companions. What was refused comes first. */
  'list-entries': Page<ListedEntry>;
  /** The files of all clean-ups whose path holds all the words, newest first. */
  'search-history': Page<ListedEntry>;
  'get-cache-size': CacheSize;
  /** Refused while any work is under way. */
  'clear-cache': void;
  /** For the numbers in the engine's messages and reports. */
  'set-locale': void;
  'set-language': void;
}

export interface Events {
  'scan-progress': ScanProgress;
  'scan-ended': Scan;
  'work-progress': WorkProgress;
  'job-progress': JobProgress;
  /** The engine died, and another has been started. A scan that was running is over. */
  'engine-restarted': undefined;
  'menu-command': MenuCommand;
  /** There are folders for `take-launch-folders` again. */
  'folders-arrived': undefined;
}

type Schemas = typeof DESKTOP_REQUESTS & typeof ENGINE_REQUESTS;
export type RequestName = keyof Schemas;
export type Argument<Name extends RequestName> = z.infer<Schemas[Name]>;
export type Handlers<Names extends RequestName> = {
  [Name in Names]: (argument: Argument<Name>) => Replies[Name] | Promise<Replies[Name]>;
};

/** `window.twinsift`. A request that fails rejects with an Error whose message is fit to show. */
export interface Bridge<DroppedFile> {
  request<Name extends RequestName>(
    name: Name,
    ...argument: Argument<Name> extends undefined ? [] : [Argument<Name>]
  ): Promise<Replies[Name]>;
  /** Returns the function that stops listening. */
  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): () => void;
  pathOfDropped(file: DroppedFile): string;
  platform: string;
}
