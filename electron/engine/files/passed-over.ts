/** Places and names that a scan does not enter, and why. A folder is known by its name, or by what it holds. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { extensionOf } from '../../../shared/media.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { childPath, lineage, namesOrNone, toNative } from '../base/paths.ts';
import { isPlaceholderName, PLACEHOLDER } from '../system/placeholders.ts';

export const QUARANTINE_FOLDER = '.twinsift-quarantine';

const BIN = reason('trash-folder');
const SNAPSHOTS = reason('snapshot-folder');
const CACHE = reason('cache-folder');
const OWNED = reason('library-or-package');

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(${patterns.join('|')})$`, 'i');

/** What lies here may vanish by itself, so it must never be the copy that stays. */
const UNSAFE_NAMES: [RegExp, Reason][] = [
  [
    anyOf(
      String.raw`\$recycle\.bin|recycler|\.trash.*|network trash folder|recently deleted`,
      // NAS systems and Samba.
      String.raw`[#@]recycle|\.recycle([._ ]?bin)?|\.@__trash|\.deleted`,
      // digiKam, Nextcloud, MEGA, and the galleries of phones.
      String.raw`\.dtrash|files_trashbin|\.debris|\.globaltrash`,
    ),
    BIN,
  ],
  [
    anyOf(
      String.raw`\.snapshots?|[#~]snapshot|@recently-snapshot|@sharesnap|\.zfs|timeshift-btrfs`,
      String.raw`\.mobilebackups|backups\.backupdb|\.timemachine`,
      // Syncthing, Nextcloud, and Resilio Sync before 1.4.
      String.raw`\.stversions|files_versions|\.syncarchive`,
    ),
    SNAPSHOTS,
  ],
  [
    anyOf(String.raw`@eadir|\.@__thumb|\.thumbnails|\.appledouble|__macosx|\.dropbox\.cache`),
    reason('thumbnail-folder'),
  ],
  [anyOf(String.raw`\.tmp\.drive(up|down)load|\.synologyworkingdirectory`), CACHE],
  [
    anyOf(
      String.raw`system volume information|\.spotlight-v100|\.fseventsd|\.documentrevisions-v100|\.temporaryitems`,
    ),
    reason('system-folder'),
  ],
];

/** Names that say so only below a certain parent. Either slash counts: Windows can read a Linux home. */
const UNSAFE_PATHS: [RegExp, Reason][] = [
  [/[\\/]\.local[\\/]share[\\/]Trash$/i, BIN],
  [/[\\/]\.sync[\\/]Archive$/i, SNAPSHOTS],
  [/[\\/]timeshift[\\/]snapshots$/i, SNAPSHOTS],
  [/[\\/]FileHistory[\\/][^\\/]+[\\/][^\\/]+[\\/]Data$/i, SNAPSHOTS],
];

/** Google Takeout translates its folders' names. In other languages, the sidecars tell. */
const TAKEOUT_BIN = new RegExp(
  String.raw`[\\/](Takeout[^\\/]*[\\/][^\\/]+|Google\s[^\\/]+)[\\/](` +
    'Trash|Bin|Papierkorb|Corbeille|Papelera|Lixeira|Cestino|Prullenbak|Kosz|Корзина|ゴミ箱|回收站|휴지통)$',
  'i',
);

/** Folders that a program or a disc owns as a whole: removing one file from them breaks it. */
const OWNED_EXTENSIONS = new Set(
  [
    'photoslibrary photolibrary migratedphotolibrary aplibrary migratedaplibrary lrdata lrlibrary cocatalog',
    'fcpbundle fcarch imovielibrary imovieproject rcproject theater dvdproj dra screenflow cmproj tscproj eyetv',
    'tvlibrary musiclibrary itlp logicx logic band pxd rtfd scriv pages numbers',
    'app framework bundle sparsebundle plugin xcassets git hg svn',
  ].flatMap((line) => line.split(' ')),
);
const OWNED_NAMES = anyOf(
  'node_modules|(iphoto|photo booth) library|(video|audio|hvdvd)_ts|bdmv|bdav|mpegav|xdroot|[.]picasaoriginals',
);

/** A folder is one of these if it has an entry for each pattern. */
const STRUCTURES: [entries: RegExp[], reason: Reason][] = [
  [[/^CACHEDIR\.TAG$/], CACHE],
  // A DVD and a Blu-ray or AVCHD disc whose folder was renamed.
  [[/^video_ts\.(ifo|bup)$/i], OWNED],
  [[/^index\.bdmv?$/i, /^stream$/i], OWNED],
  // iPhoto, Aperture, Photos, Final Cut and iMovie.
  [[/^(AlbumData\.xml|Library6?\.iPhoto|Aperture\.aplib|CurrentVersion\.(flexolibrary|fcpevent))$/], OWNED],
  [[/^database$/i, /^(originals|masters)$/i, /^(resources|private|thumbnails)$/i], OWNED],
  // Capture One, ScreenFlow, Ableton Live, GarageBand, Pro Tools and Cubase.
  [[/\.co(session|catalog)db$|^(ScreenFlowDocument\.dat|Ableton Project Info)$/], OWNED],
  [[/^(projectData|Alternatives)$/, /^Media$/], OWNED],
  [[/\.(ptx|ptf|cpr)$/i, /^Audio( Files)?$/], OWNED],
];
/** One pass over a folder's names rules nearly all folders out. */
const TELLING_NAME = new RegExp(
  [...STRUCTURES.map(([[first]]) => first?.source), '^info$', String.raw`\.json$`].join('|'),
  'i',
);

const SIDECARS_ASKED = 3;
const LARGEST_SIDECAR = 64 * 1024;

/** Whether a sidecar of Google Takeout says that its picture was thrown away. Undefined for any other file. */
function saysTrashed(path: string): boolean | undefined {
  try {
    const stats = statSync(toNative(path));
    if (!stats.isFile() || stats.size > LARGEST_SIDECAR) return undefined;
    const text = readFileSync(toNative(path), 'utf8');
    const fields = JSON.parse(text.replace(/^\uFEFF/, '')) as Record<string, unknown>;
    return fields.trashed === true || ('photoTakenTime' in fields ? false : undefined);
  } catch {
    return undefined;
  }
}

/** For a file outside the export's own bin, by its companions. */
export const isTrashed = (folder: string, companions: { name: string }[]): boolean =>
  companions.some(({ name }) => name.endsWith('.json') && saysTrashed(childPath(folder, name)));

function isTakeoutBin(folder: string, names: string[]): boolean {
  const sidecars = names.filter((name) => name.endsWith('.json'));
  let trashed = 0;
  // All of them, so that one deleted picture does not hide a folder; but one no is enough.
  for (const [asked, name] of sidecars.entries()) {
    const answer = saysTrashed(childPath(folder, name));
    if (answer === false || (trashed === 0 && asked === SIDECARS_ASKED)) return false;
    if (answer) trashed++;
  }
  return trashed > 0 && 2 * trashed >= names.length - sidecars.length;
}

/** What browsers add to a saved page's name for the folder of its pictures, in their languages. */
const PAGE_FOLDER =
  /(_files|-Dateien|_fichiers|_archivos|_arquivos|_ficheiros|_file|_bestanden|_pliki|-filer|_soubory|\.files)$/;

const isPageFolder = (folder: string): boolean =>
  PAGE_FOLDER.test(folder.slice(-16)) &&
  ['.html', '.htm'].some((ending) => existsSync(toNative(folder.replace(PAGE_FOLDER, ending))));

/** By its name, without listing it. */
export function folderReason(folder: string): Reason | undefined {
  const name = basename(folder);
  if (name === QUARANTINE_FOLDER) return reason('quarantine-folder');
  const end = folder.slice(-1000);
  const unsafe =
    UNSAFE_NAMES.find(([pattern]) => pattern.test(name)) ??
    UNSAFE_PATHS.find(([pattern]) => pattern.test(end));
  if (unsafe) return unsafe[1];
  if (TAKEOUT_BIN.test(end)) return BIN;
  return OWNED_NAMES.test(name) || OWNED_EXTENSIONS.has(extensionOf(name)) || isPageFolder(folder)
    ? OWNED
    : undefined;
}

/** As `folderReason`, for a folder that only its entries give away. */
export function structureReason(folder: string, names: string[]): Reason | undefined {
  if (!names.some((name) => TELLING_NAME.test(name))) return undefined;
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(name));
  const structure = STRUCTURES.find(([entries]) => entries.every(has));
  if (structure) return structure[1];
  const isFreedesktopBin =
    names.includes('files') &&
    names.includes('info') &&
    namesOrNone(childPath(folder, 'info')).some((name) => name.endsWith('.trashinfo'));
  return isFreedesktopBin || isTakeoutBin(folder, names) ? BIN : undefined;
}

export const passedOverReason = (folder: string): Reason | undefined =>
  folderReason(folder) ?? structureReason(folder, namesOrNone(folder));

/** Whether a folder is passed over as another program's. What lies in one is protected. */
export const isLibrary = (why: Reason | undefined): boolean => why === reason('library-or-package');

export function fileReason(name: string): Reason | undefined {
  if (name[0] !== '.') return undefined;
  if (name.startsWith('._')) return reason('macos-metadata');
  if (name.startsWith('.trashed-')) return reason('phone-trash');
  return isPlaceholderName(name) ? PLACEHOLDER : undefined;
}

/** What a path is, or lies in. */
export interface Surroundings {
  /** Why nothing here may be counted on to stay. */
  unsafe?: Reason | undefined;
  /** The outermost library, project or disc. */
  whole?: string | undefined;
}

/** Returns a function that lists each folder above a path once. */
export function surroundingsFinder(): (path: string) => Surroundings {
  const known = new Map<string, Surroundings>();
  return (path) => {
    const unknown: string[] = [];
    for (const above of lineage(path)) {
      if (known.has(above)) break;
      unknown.push(above);
    }
    for (const folder of unknown.reverse()) {
      const { unsafe, whole } = known.get(dirname(folder)) ?? {};
      const why = passedOverReason(folder);
      known.set(
        folder,
        why && isLibrary(why) ? { unsafe, whole: whole ?? folder } : { unsafe: why ?? unsafe, whole },
      );
    }
    return known.get(path) ?? {};
  };
}

/** Why nothing at or under this path may be counted on to stay. */
export const unsafeLocationReason = (path: string): Reason | undefined => surroundingsFinder()(path).unsafe;

/** What systems strew about, and what the user has already thrown away. No comparison of folders counts it. */
const LITTER_FILE = /^(\.ds_store|thumbs\.db|desktop\.ini|\._.*|\.trashed-.*)$/is;

export const isLitterFile = (name: string): boolean => LITTER_FILE.test(name);

/** For a path that a scan did not examine. A snapshot is not litter: it may hold the last copy of a file. */
export function isLitter(path: string): boolean {
  const name = basename(path);
  return (
    isLitterFile(name) ||
    name === QUARANTINE_FOLDER ||
    name.toLowerCase() === '@eadir' ||
    folderReason(path) === reason('trash-folder')
  );
}
