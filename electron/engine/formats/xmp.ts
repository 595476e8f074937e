/** XMP, and IPTC within Photoshop's resources, as tags. */
import { iptcRecords, photoshopResources, RESOURCE } from './metadata/iptc.ts';
import { canonical, propertiesOf, textsIn } from './metadata/rdf.ts';
import { parseXml } from './metadata/xml.ts';
import { inWords, xmpFields } from './metadata/xmp-fields.ts';
import { bufferReader, damaged } from './reader.ts';
import { asText, claiming, sizeShown, tagOf, type Tag } from './tags.ts';

// prettier-ignore
const IPTC_NAMES: Record<string, string> = {
  '1:0': 'IPTC version', '1:90': 'IPTC character set', '2:0': 'IPTC version', '2:5': 'Title', '2:7': 'Edit status', '2:10': 'Urgency',
  '2:12': 'Subject code', '2:15': 'Category', '2:20': 'Further category', '2:22': 'Job', '2:25': 'Keywords', '2:26': 'Location code',
  '2:27': 'Location name', '2:30': 'Release date', '2:35': 'Release time', '2:37': 'Expiry date', '2:38': 'Expiry time',
  '2:40': 'Instructions', '2:55': 'Date taken', '2:60': 'Time taken', '2:62': 'Date digitised', '2:63': 'Time digitised',
  '2:65': 'Software', '2:70': 'Software version', '2:80': 'Creator', '2:85': 'Job title', '2:90': 'City', '2:92': 'Location',
  '2:95': 'State', '2:100': 'Country code', '2:101': 'Country', '2:103': 'Job reference', '2:105': 'Headline', '2:110': 'Credit',
  '2:115': 'Source', '2:116': 'Copyright', '2:118': 'Contact', '2:120': 'Caption', '2:121': 'Local caption', '2:122': 'Caption writer',
  '2:135': 'Language', '2:221': 'Photo Mechanic marks',
};
// prettier-ignore
const RESOURCE_NAMES: Record<number, string> = {
  1005: 'Print resolution', 1008: 'Caption', 1032: 'Guides', 1033: 'Thumbnail', 1034: 'Copyright flag', 1035: 'Web address',
  1036: 'Thumbnail', 1050: 'Slices', 1057: 'Software version', 1058: 'EXIF', 1060: 'XMP', 2999: 'Clipping path',
};
/** The state of Photoshop's print dialog, layer palette and JPEG encoder. */
// prettier-ignore
const SETTINGS = new Set([1002, 1010, 1011, 1012, 1013, 1015, 1016, 1024, 1026, 1030, 1037, 1044, 1049, 1054, 1062, 1064, 1069, 1072, 1082, 1083, 10000]);

/** One for each property, whatever the layout of the packet. */
export function xmpTags(bytes: Buffer): Tag[] {
  return xmpFields(propertiesOf(parseXml(bytes, true))).map(({ key, value, name, kind, says }) => {
    const texts = textsIn(value).slice(0, 100).join(', ');
    const tag = tagOf(
      name,
      canonical(key, value),
      name.startsWith('Develop ') ? `${inWords(key)}: ${texts}` : texts,
    );
    // The role follows from the property, not from a name that any namespace could use.
    delete tag.role;
    return kind === 'noise' ? { ...tag, role: 'noise' } : claiming(tag, kind === 'fact' ? says : undefined);
  });
}

function iptcTags(bytes: Buffer): Tag[] {
  const { records, isWhole } = iptcRecords(bufferReader(bytes));
  if (!isWhole) throw damaged();
  return records.map(({ id, bytes: value, text, says }) => {
    const name = IPTC_NAMES[id];
    if (!name)
      return tagOf(
        'Other IPTC field',
        Buffer.concat([Buffer.from(`${id} `), value]),
        asText(value) ?? sizeShown(value.length),
      );
    if (name === 'IPTC version') return tagOf(name, value, String(value.at(-1) ?? 0));
    if (id === '1:90') return tagOf(name, value, text.endsWith('%G') ? 'UTF-8' : 'not UTF-8');
    return claiming(tagOf(name, value.includes(0) ? value : text), says);
  });
}

export function* photoshopTags(bytes: Buffer): Generator<Tag> {
  const reader = bufferReader(bytes);
  for (const { type, label, start, end } of photoshopResources(reader)) {
    const value = reader.read(start, end - start);
    if (type === RESOURCE.iptc) yield* iptcTags(value);
    else if (type !== RESOURCE.iptcChecksum) {
      const name =
        RESOURCE_NAMES[type] ??
        (SETTINGS.has(type)
          ? 'Photoshop settings'
          : type >= 2000 && type < 2999
            ? 'Photoshop path'
            : 'Photoshop data');
      yield tagOf(
        name,
        Buffer.concat([Buffer.from(`${type} ${label}\0`), value]),
        label || (asText(value) ?? sizeShown(value.length)),
      );
    }
  }
}
