/** What each XMP property means to a person: a fact, something else that they would miss, or nothing. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { itemsOf, textsIn, type Property, type Value } from './rdf.ts';
import { captionOf, combine, listOf, placeOf, ratingOf, takenOf } from './values.ts';

export const ALBUM_PREFIX = 'Albums|';

export interface Field {
  key: string;
  value: Value;
  name: string;
  says?: Metadata;
  /** A `fact` means no more than it says. A `technical` one repeats the camera's EXIF. */
  kind: 'fact' | 'noise' | 'technical' | 'other';
}

// prettier-ignore
const NAMES: Record<string, string> = {
  'dc:title': 'Title', 'dc:creator': 'Creator', 'dc:rights': 'Copyright', 'dc:description': 'Caption', 'dc:subject': 'Keywords',
  'tiff:Artist': 'Creator', 'tiff:Copyright': 'Copyright', 'tiff:ImageDescription': 'Caption', 'exif:UserComment': 'Comment',
  'tiff:Orientation': 'Recorded orientation', 'tiff:Make': 'Camera make', 'tiff:Model': 'Camera model',
  'exif:DateTimeOriginal': 'Date taken', 'photoshop:DateCreated': 'Date taken', 'xmp:CreateDate': 'Date created',
  'exif:GPSLatitude': 'GPS latitude', 'exif:GPSLongitude': 'GPS longitude', 'xmp:CreatorTool': 'Software',
  'xmp:ModifyDate': 'Date changed', 'xmp:Label': 'Colour label', 'digiKam:ColorLabel': 'Colour label',
  'darktable:colorlabels': 'Colour label', 'digiKam:PickLabel': 'Pick label', 'xmpDM:pick': 'Pick label',
  'lr:hierarchicalSubject': 'Keyword hierarchy', 'digiKam:TagsList': 'Keyword hierarchy', 'Iptc4xmpExt:PersonInImage': 'People',
  'mwg:Regions': 'Face rectangles', 'MP:RegionInfo': 'Face rectangles', 'digiKam:ImageHistory': 'Edit history',
};
const GROUP_NAMES: Record<string, string> = { crs: 'Develop settings', darktable: 'Develop history' };

/** `CreatorContactInfo` becomes "Creator contact info". */
export function inWords(key: string): string {
  const words = key
    .slice(key.lastIndexOf(':') + 1)
    .slice(0, 200)
    .replace(/([a-z\d])([A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$1$3 $2')
    .replace(/[_\s-]+/g, ' ')
    .replace(/\b[A-Z](?=[a-z])/g, (letter) => letter.toLowerCase())
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

const nameOf = (key: string): string => NAMES[key] ?? GROUP_NAMES[key.split(':', 1)[0]!] ?? inWords(key);

const BOOKKEEPING = new RegExp(
  `^(${[
    'xmpMM:.*|xmpNote:.*|dc:format|xmp:(CreatorTool|ModifyDate|MetadataDate|Thumbnails)',
    'photoshop:(ColorMode|ICCProfile|LegacyIPTCDigest|EmbeddedXMPDigest|SidecarForExtension|DocumentAncestors)',
    'tiff:(Software|DateTime|NativeDigest|[XY]Resolution|ResolutionUnit|Image(Width|Length|Height)|YCbCr\\w+)',
    'exif:(NativeDigest|ExifVersion|FlashpixVersion|GPSVersionID|Pixel[XY]Dimension|ComponentsConfiguration)',
    'crs:(RawFileName|Version|HasSettings|AlreadyApplied)|MicrosoftPhoto:DateAcquired',
    'darktable:(\\w+_timestamp|xmp_version|raw_params|auto_presets_applied|history_\\w+_hash)',
    'digiKam:(ImageUniqueID|CaptionsDateTimeStamps)|acdsee:(datetime|tagged)',
  ].join('|')})$`,
);
const TECHNICAL = /^(exif|exifEX|aux|tiff):(?!Artist|Copyright)/;
const LABEL = /^(digiKam:(Color|Pick)Label|xmpDM:pick|photoshop:Urgency|xmp:Label|\w+:[Rr]ating(Percent)?)$/;
/** Programs repeat these properties for each other. A mirror that stands alone is all there is, and counts. */
const MIRRORS: [mirror: RegExp, original: string][] = [
  [
    /^(digiKam:TagsList|MicrosoftPhoto:LastKeyword\w+|acdsee:(categories|keywords)|mediapro:CatalogSets|lr:weightedFlatSubject)$/,
    'dc:subject',
  ],
  [/^(MicrosoftPhoto:Rating|acdsee:rating|xmp:RatingPercent)$/, 'xmp:Rating'],
  [/^acdsee:notes$/, 'dc:description'],
  [/^acdsee:caption$/, 'dc:title'],
];
/** Where two give one fact, the earlier decides. */
const FIRST = ['exif:DateTimeOriginal', 'photoshop:DateCreated', 'dc:description'];
/** When the file was made, which for a scan or an export is not when the picture was taken. */
export const MADE = /^(xmp:CreateDate|exif:DateTimeDigitized)$/;

/** `48,51.5N`, `48,51,30N` or `-48.858`. */
function degreesOf(text = '', side = ''): number {
  const [, sign, degrees, minutes = 0, seconds = 0, letter] =
    /^([+-]?)([\d.]+)(?:, ?([\d.]+))?(?:, ?([\d.]+))? ?([NSEW]?)$/i.exec(text) ?? [];
  const size = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  return sign === '-' || /^[SW]/i.test(letter || side) ? -size : size;
}

export function xmpFields(properties: Property[]): Field[] {
  const texts = new Map(properties.toReversed().map(({ key, value }) => [key, textsIn(value)[0]]));
  const degrees = (key: string): number => degreesOf(texts.get(key), texts.get(`${key}Ref`));
  const place = placeOf(degrees('exif:GPSLatitude'), degrees('exif:GPSLongitude'));
  // darktable applies some steps to every picture that it opens, and notes their hash.
  const history = texts.get('darktable:history_current_hash');
  const isDeveloped =
    texts.get('darktable:history') !== undefined &&
    !(history && ['auto', 'basic'].some((kind) => texts.get(`darktable:history_${kind}_hash`) === history));

  function fieldsOf({ key, value }: Property): Field[] {
    const field = (kind: Field['kind'], says?: Metadata): Field => ({
      key,
      value,
      name: nameOf(key),
      kind,
      says,
    });
    const items = itemsOf(value);
    const isPlain =
      value.fields.length === 0 && items.every((item) => !item.list && item.fields.length === 0);
    const fact = (says: Metadata | undefined, isWhole = true): Field[] => [
      field(says && isPlain && isWhole ? 'fact' : 'other', says),
    ];
    const all = items.map(({ text }) => text);
    const [text = ''] = all;
    if (textsIn(value).length === 0) return [field('noise')];
    if (MADE.test(key)) return fact(takenOf(text));
    switch (key) {
      case 'exif:DateTimeOriginal':
      case 'photoshop:DateCreated':
        return fact(takenOf(text));
      case 'exif:GPSLatitude':
      case 'exif:GPSLongitude':
        return fact(place);
      case 'xmp:Rating':
        return Number(text) < 0 ? [{ ...field('other'), name: 'Rejected' }] : fact(ratingOf(Number(text)));
      case 'dc:subject':
        return fact(listOf('keywords', all));
      case 'Iptc4xmpExt:PersonInImage':
        return fact(listOf('people', all));
      case 'mwg:Regions':
      case 'MP:RegionInfo': {
        const regions = value.fields
          .filter((part) => /:(RegionList|Regions)$/.test(part.key))
          .flatMap((part) => itemsOf(part.value));
        const names = regions
          .filter((region) => textsIn(region, 'mwg:Type').every((type) => type === 'Face'))
          .flatMap((region) => [
            ...textsIn(region, 'mwg:Name'),
            ...textsIn(region, 'MPReg:PersonDisplayName'),
          ]);
        return [
          field(
            regions.some((region) => textsIn(region).length > 0) ? 'other' : 'noise',
            listOf('people', names),
          ),
        ];
      }
      case 'dc:description':
      case 'tiff:ImageDescription':
      case 'exif:UserComment': {
        const main =
          items.find((item) => item.language === 'x-default' && item.text)?.text ?? all.find(Boolean) ?? '';
        if (!isPlain) return fact(captionOf(main));
        const others = items.filter((item) => item.text && item.text !== main);
        return [
          { ...field('fact', captionOf(main)), value: { text: main, fields: [] } },
          ...others.map((item) => ({ ...field('other'), value: item, name: 'Caption in another language' })),
        ];
      }
      case 'lr:hierarchicalSubject':
        // Entry by entry, so that a keeper with more of them still has these.
        return items.map((item): Field => {
          const own = { ...field(isPlain ? 'fact' : 'other'), value: item };
          if (item.text.startsWith(ALBUM_PREFIX))
            return { ...own, name: 'Album', says: listOf('albums', [item.text.slice(ALBUM_PREFIX.length)]) };
          if (!item.text.includes('|'))
            return { ...own, name: 'Keywords', says: listOf('keywords', [item.text]) };
          return { ...own, kind: item.text.startsWith('darktable|') ? 'noise' : 'other' };
        });
    }
    const isNoise =
      BOOKKEEPING.test(key) ||
      (LABEL.test(key) && /^(0|-1|none)$/i.test(text) && !(key === 'xmpDM:pick' && text === '-1')) ||
      (key === 'tiff:Orientation' && text === '1') ||
      (!isDeveloped && /^darktable:(history|iop_order|mask)/.test(key)) ||
      MIRRORS.some(([mirror, original]) => mirror.test(key) && texts.get(original) !== undefined);
    return [field(isNoise ? 'noise' : TECHNICAL.test(key) ? 'technical' : 'other')];
  }
  return properties.flatMap(fieldsOf);
}

export function saysOf(fields: Field[]): Metadata {
  const rank = ({ key }: Field): number =>
    FIRST.includes(key) ? FIRST.indexOf(key) : FIRST.length + Number(MADE.test(key));
  const ordered = fields.filter(({ says }) => says).sort((a, b) => rank(a) - rank(b));
  return combine(
    ordered.map(({ says }) => says),
    'first',
  );
}
