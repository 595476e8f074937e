/** What `readEmbedded` finds in real files, against exiftool as an independent reader. */
import { execFileSync } from 'node:child_process';
import { globSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readEmbedded, type Embedded } from '../../electron/engine/formats/metadata/embedded.ts';
import { openReader } from '../../electron/engine/formats/reader.ts';
import { REAL } from './real-media.ts';
import { atMost, note } from './verdicts.ts';

type Listed = Record<string, string | number | (string | number)[] | undefined>;

const DATES = [
  'EXIF:DateTimeOriginal',
  'XMP:DateTimeOriginal',
  'XMP:DateCreated',
  'QuickTime:CreationDate',
  'RIFF:DateTimeOriginal',
  'RIFF:DateCreated',
  'IPTC:DateCreated',
  'EXIF:CreateDate',
  'QuickTime:CreateDate',
  'XMP:CreateDate',
];
const CAPTIONS = [
  'XMP:Description',
  'IPTC:Caption-Abstract',
  'EXIF:ImageDescription',
  'EXIF:UserComment',
  'EXIF:XPComment',
];
/** What cameras and programs wrote in these files by themselves, which must not be read as a caption. */
const FILLER =
  /DIGITAL (STILL )?CAMERA|^SONY DSC|^EPSON DSC|^DCF 1\.0$|^Exif_JPEG|^Digital image|^DCIM|^<.*>$|^[\da-f]{64}$/i;

function differences(listed: Listed, { says, holds, camera, contentId }: Embedded): string[] {
  const values = (...keys: string[]): string[] =>
    keys
      .flatMap((key) => listed[key] ?? [])
      .map((value) => String(value).trim())
      .filter(Boolean);
  const digits = (date = ''): string => date.replace(/\D/g, '').slice(0, 14);
  const [date] = values(...DATES).filter((text) => /^[12]/.test(text));
  const [north = 0, east = 0] = ['Latitude', 'Longitude'].map((side) =>
    Number(values(`Composite:GPS${side}`, `XMP:GPS${side}`)[0] ?? 0),
  );
  const keywords = new Set([
    ...values('XMP:Subject', 'IPTC:Keywords'),
    ...values('EXIF:XPKeywords').flatMap((text) => text.split(';')),
  ]);
  const captions = values(...CAPTIONS).filter((text) => !FILLER.test(text));
  const everything = JSON.stringify(listed);
  const agreements = {
    taken: date ? digits(says.taken).startsWith(digits(date)) : !says.taken,
    zone: values('EXIF:OffsetTimeOriginal').every((zone) => says.taken?.endsWith(zone)),
    place: Math.hypot(north - (says.latitude ?? 0), east - (says.longitude ?? 0)) < 1e-5,
    rating: (says.rating ?? 0) === Math.max(0, Number(values('XMP:Rating', 'EXIF:Rating')[0] ?? 0)),
    keywords: [...keywords].sort().join() === (says.keywords ?? []).toSorted().join(),
    caption: captions.length > 0 ? captions.every((text) => says.caption?.includes(text)) : !says.caption,
    camera: values('EXIF:Model', 'QuickTime:Model').every((model) => camera?.includes(model)),
    contentId:
      contentId ===
      values('MakerNotes:ContentIdentifier', 'MakerNotes:MediaGroupUUID', 'QuickTime:ContentIdentifier')[0],
    // Samsung lists a gain map of no length in files that have none.
    gainMap:
      Boolean(holds.gainMap) ===
      /hdrgainmap|"Length":[1-9]\d*,"Mime":"[^"]*","Semantic":"GainMap"/.test(everything),
    motion: Boolean(holds.motion) === /MotionPhoto_Data|:MotionPhotoVideo"/.test(everything),
  };
  return Object.entries(agreements).flatMap(([name, agrees]) => (agrees ? [] : name));
}

export function compareWithExiftool(): void {
  const files = globSync(join(REAL, '../{real,samples}/**/*.*')).filter(
    (path) => !/\.(md|rst|tsv|db|lrcat)$/.test(path),
  );
  const output = execFileSync('exiftool', ['-json', '-n', '-G', '-q', '-m', '-struct', ...files], {
    maxBuffer: 1e8,
  });
  let wrong = 0;
  for (const listed of JSON.parse(output.toString()) as Listed[]) {
    const path = String(listed.SourceFile);
    const reader = openReader(path, Infinity);
    const embedded = readEmbedded(reader);
    reader.close();
    const names = differences(listed, embedded);
    if (names.length === 0) continue;
    wrong++;
    console.log(`        ${basename(path)} differs in ${names.join(', ')}: ${JSON.stringify(embedded)}`);
  }
  note('files read beside exiftool', { all: files.length });
  atMost('files whose metadata exiftool reads otherwise', wrong, 0, 'files');
}
