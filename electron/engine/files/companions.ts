/** The names that Google Takeout gives a file's JSON. They start from the media name: the other way is ambiguous. */
import { extensionOf, kindByName, RAW_EXTENSIONS } from '../../../shared/media.ts';
import { append } from '../base/collections.ts';

/** In UTF-16 units, before `(n)` and `.json` are added. */
const CUT_AT = 46;
const EDITS =
  '-edited,-bearbeitet,-modifié,-modificato,-bewerkt,-edytowane,-ha editado,-editado,-editat,-編集済み,-编辑'.split(
    ',',
  );
/** Less of a suffix than "-edi" counts only where the name is long enough to have been cut. */
const SHORTEST_EDIT = 4;

/** `img(1)` is `img` and `(1)`. */
function splitNumber(stem: string): [base: string, number: string] {
  const number = (stem.endsWith(')') && /\(\d+\)$/.exec(stem)?.[0]) || '';
  return [stem.slice(0, stem.length - number.length), number];
}

/** The stem of the original, if this is that of an edit. An edit shares its original's JSON. */
function originalOf(stem: string): string | undefined {
  const [base, number] = splitNumber(stem);
  const dash = base.lastIndexOf('-');
  if (dash < 1) return undefined;
  const suffix = base.slice(dash);
  const mayBeCut = suffix.length >= SHORTEST_EDIT || base.length >= CUT_AT;
  const isEdit = EDITS.some((edit) => (mayBeCut ? edit.startsWith(suffix) : edit === suffix));
  return isEdit ? base.slice(0, dash) + number : undefined;
}

/** A name with accents as separate marks may have been cut in either form. Half of an emoji is dropped. */
function cutsOf(name: string): string[] {
  return [name, name.normalize('NFD')]
    .filter((form) => form.length > CUT_AT)
    .map((form) =>
      form
        .slice(0, CUT_AT)
        .replace(/[\ud800-\udbff]$/, '')
        .normalize(),
    );
}

/** Takes and gives names in lower case and NFC. */
function takeoutNames(stem: string, extension: string): string[] {
  const names: string[] = [];
  const readings: [string, string][] = [[stem, '']];
  if (stem.endsWith(')')) readings.push(splitNumber(stem));
  for (const [base, number] of readings) {
    for (const media of [`${base}.${extension}`, base]) {
      for (const whole of [media, `${media}.supplemental-metadata`]) {
        for (const name of [whole, ...cutsOf(whole)]) names.push(`${name}${number}.json`);
      }
    }
  }
  return names;
}

const SIDECARS = new Set(
  'xmp aae json pp3 dop on1 thm srt ass ssa vtt sub idx nfo lrc cue cdg yml txt xml'.split(' '),
);
const SUBTITLES = new Set('srt ass ssa vtt sub idx'.split(' '));
const LIVE_STILLS = new Set(['heic', 'heif', 'jpg', 'jpeg']);
const LIVE_VIDEOS = new Set(['mov', 'mp4', 'mp']);

export interface Companion {
  name: string;
  /** What follows the owner's name, in lower case: `.xmp`, `.en.srt`, or `.*.json` after its extension too. Equal roles are compared. */
  role: string;
  /** Another file here has it too, or may be its true owner. It does not go with this one alone. */
  shared: boolean;
}

/** All but `name` is in lower case and NFC. */
interface Named {
  name: string;
  key: string;
  stem: string;
  extension: string;
}

type Index = Map<string, Named[]>;
type Claim = [owner: Named, role: string];

function parse(name: string): Named {
  const key = name.normalize().toLowerCase();
  const dot = key.lastIndexOf('.');
  return { name, key, stem: dot > 0 ? key.slice(0, dot) : key, extension: extensionOf(key) };
}

function indexBy(files: Named[], keysOf: (file: Named) => (string | undefined)[]): Index {
  const index: Index = new Map();
  for (const file of files) for (const key of keysOf(file)) if (key !== undefined) append(index, key, file);
  return index;
}

/** A folder with no such name has no companions, and need not be looked at. The extension alone decides. */
export function hintsAtCompanions(name: string): boolean {
  const extension = extensionOf(name);
  return (
    SIDECARS.has(extension) ||
    RAW_EXTENSIONS.has(extension) ||
    LIVE_VIDEOS.has(extension) ||
    extension === 'wav'
  );
}

/** The stem that the files of one shot share: without Apple's `_HEVC`, or a Pixel's `.MP` and `.RAW-01.COVER`. */
function shotOf({ stem }: Named): string {
  const [base, number] = splitNumber(stem);
  return base.replace(/(?:_hevc|\.mp|\.raw-\d\d(?:\.[a-z]+)*)$/, '') + number;
}

/** IMG_E1234 is an edit of IMG_1234. */
const appleOriginalOf = (shot: string): string | undefined =>
  /^img_e\d/.test(shot) ? shot.replace('_e', '_') : undefined;

/** Whether the name says that the file is an edit, as Google's and Apple's do. */
export function isEditName(name: string): boolean {
  const { stem } = parse(name);
  return (originalOf(stem) ?? appleOriginalOf(stem)) !== undefined;
}

/** Whether a companion may be a sidecar whose facts can be read. */
export const isTellingName = (name: string): boolean => /\.(xmp|json)$/i.test(name);

export const isXmpName = (name: string): boolean => /\.xmp$/i.test(name);

/** The shot that an AAE file describes. IMG_O1234.AAE and IMG_1234_O.AAE hold its first edit. */
const shotOfAae = ({ stem }: Named): string => stem.replace(/^img_o(?=\d)/, 'img_').replace(/_o$/, '');

/** A RAW file and the picture made of it, the halves of a Live Photo, a picture and its voice memo, and an Apple edit with its original. */
function findPartners(
  media: Named[],
  sidecars: Named[],
  add: (owner: Named, partner: Named, role: string, shared: boolean) => void,
): void {
  const shots = (isWanted: (file: Named) => boolean): Index =>
    indexBy(media.filter(isWanted), (file) => [shotOf(file)]);
  const pair = (a: Named, b: Named): void => {
    add(a, b, `.${b.extension}`, false);
    add(b, a, `.${a.extension}`, false);
  };
  const pictures = shots(({ name }) => kindByName(name) === 'image');
  const videos = shots(({ extension }) => LIVE_VIDEOS.has(extension));
  const memos = shots(({ extension }) => extension === 'wav');
  for (const [shot, files] of pictures) {
    const raws = files.filter(({ extension }) => RAW_EXTENSIONS.has(extension));
    for (const file of files) {
      for (const raw of raws) {
        if (raw === file) break;
        pair(file, raw);
      }
      for (const memo of memos.get(shot) ?? []) pair(file, memo);
      if (!LIVE_STILLS.has(file.extension)) continue;
      for (const video of videos.get(shot) ?? []) pair(file, video);
      if (videos.has(shot)) continue;
      // Takeout numbers stills and videos apart, so IMG_1.MP4 may be the other half of IMG_1(1).HEIC.
      const [base] = splitNumber(shot);
      for (const video of videos.get(base) ?? []) {
        if (video.extension !== 'mp4') continue;
        add(file, video, '.mp4', true);
        if (!pictures.has(base)) add(video, file, `.${file.extension}`, true);
      }
    }
  }

  const edited = new Set(sidecars.filter(({ extension }) => extension === 'aae').map(shotOfAae));
  const filesOf = (shot: string): Named[] => [...(pictures.get(shot) ?? []), ...(videos.get(shot) ?? [])];
  for (const shot of edited) {
    if (!/^img_\d/.test(shot)) continue;
    for (const edit of filesOf(shot.replace('_', '_e'))) {
      for (const original of filesOf(shot)) {
        add(original, edit, `.edited.${edit.extension}`, false);
        add(edit, original, `.unedited.${original.extension}`, false);
      }
    }
  }
}

/** Gives the files that a sidecar describes, each with the sidecar's role for it. Of two roles, the later counts. */
function ownerFinder(media: Named[], sidecars: Named[]): (sidecar: Named) => Claim[] {
  const byName = indexBy(media, ({ key, stem }) => (key === stem ? [key] : [key, stem]));
  const jsons = new Set(sidecars.filter(({ extension }) => extension === 'json').map(({ key }) => key));
  const exported = jsons.size > 0 ? media : [];
  const editsByOriginal = indexBy(exported, ({ stem }) => [originalOf(stem)]);
  const byJson = indexBy(exported, ({ stem, extension }) =>
    [stem, originalOf(stem)]
      .flatMap((each) => (each === undefined ? [] : takeoutNames(each, extension)))
      .filter((name) => jsons.has(name)),
  );
  const byAppleShot = indexBy(sidecars.some(({ extension }) => extension === 'aae') ? media : [], (file) => [
    appleOriginalOf(shotOf(file)) ?? shotOf(file),
  ]);
  const claims = (owners: Named[] = [], role = ''): Claim[] => owners.map((owner) => [owner, role]);
  const named = (key: string, role: string): Claim[] =>
    (byName.get(key) ?? []).map((owner) => [owner, owner.key === key ? `.*${role}` : role]);

  function ofJson({ key, stem }: Named): Claim[] {
    // A JSON that was renamed along with its file may be cut off anywhere.
    const renamed = /^(.+?)(\.[a-z0-9]{2,4})(?:\.|\.s[a-z-]*)?(\(\d+\))?$/.exec(stem);
    const found = [
      ...claims(byJson.get(key), '.*.json'),
      ...named(stem, '.json'),
      ...(renamed ? named(`${renamed[1]}${renamed[3] ?? ''}${renamed[2]}`, '.json') : []),
    ];
    // The edit of a HEIC file is a JPEG, so its own name does not lead here.
    const stems = new Set(found.map(([owner]) => owner.stem));
    return [...[...stems].flatMap((each) => claims(editsByOriginal.get(each), '.*.json')), ...found];
  }

  /** film.en.forced.srt may be for film.en.forced, film.en or film, in that order, and film_eng.srt for film. */
  function ofSubtitles({ key }: Named): Claim[] {
    const cuts = Array.from(key.matchAll(/\.|[_-](?=[a-z]{2,3}\.\w+$)/g), ({ index }) => index).reverse();
    for (const cut of cuts) {
      const played = named(key.slice(0, cut), key.slice(cut)).filter(
        ([owner]) => kindByName(owner.name) !== 'image',
      );
      if (played.length > 0) return played;
    }
    return [];
  }

  return (sidecar) => {
    const { stem, extension } = sidecar;
    if (extension === 'json') return ofJson(sidecar);
    if (SUBTITLES.has(extension)) return ofSubtitles(sidecar);
    const plain = named(stem, `.${extension}`);
    // Sony's camcorders write C0001M01.XML for C0001.MP4.
    if (extension === 'xml' && plain.length === 0 && /m\d\d$/.test(stem))
      return named(stem.slice(0, -3), '.xml');
    if (extension === 'cdg') return plain.filter(([owner]) => kindByName(owner.name) === 'audio');
    // darktable numbers a picture's versions, and RawTherapee keeps the profile of an export.
    const [, base = '', version = '', ending = ''] = /^(.+?)(_\d\d)?(\.\w+?)(?:\.out)?$/.exec(stem) ?? [];
    if (plain.length === 0 && /^(xmp|pp3)$/.test(extension))
      return named(base + ending, `${version || '.out'}.${extension}`);
    if (extension !== 'aae') return plain;
    const shot = shotOfAae(sidecar);
    return [...claims(byAppleShot.get(shot), shot === stem ? '.aae' : '.original.aae'), ...plain];
  };
}

/** The companions of each name in a folder that has any. */
export function companionsAmong(names: string[]): Map<string, Companion[]> {
  const companions = new Map<string, Companion[]>();
  if (!names.some(hintsAtCompanions)) return companions;
  const media = names
    .filter((name) => kindByName(name) !== 'other' || LIVE_VIDEOS.has(extensionOf(name)))
    .map(parse);
  const sidecars = names.filter((name) => SIDECARS.has(extensionOf(name))).map(parse);

  const partners = new Map<Named, Named[]>();
  findPartners(media, sidecars, (owner, partner, role, shared) => {
    append(companions, owner.name, { name: partner.name, role, shared });
    if (!shared) append(partners, owner, partner);
  });
  if (sidecars.length === 0) return companions;

  const ownersOf = ownerFinder(media, sidecars);
  for (const sidecar of sidecars) {
    const owners = new Map(ownersOf(sidecar));
    for (const [owner, role] of owners) {
      const going = 1 + (partners.get(owner) ?? []).filter((partner) => owners.has(partner)).length;
      append(companions, owner.name, { name: sidecar.name, role, shared: going < owners.size });
    }
  }
  return companions;
}
