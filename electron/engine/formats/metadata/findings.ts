/** Gathers the blocks of metadata that a container's reader finds, and adds them up. */
import type { Holdings, Metadata } from '../../../../shared/metadata.ts';
import { slice, type Part, type Reader } from '../reader.ts';
import { attempt } from './attempt.ts';
import {
  appleContentId,
  DIGITISED,
  exifCamera,
  exifFacts,
  sourcesOf,
  textOf,
  wideTextOf,
  type Sources,
} from './exif-facts.ts';
import { iptcRecords, photoshopResources, RESOURCE } from './iptc.ts';
import { EXIF_NOTES, iptcNote, noteOf, WINDOWS_NOTES, type Note } from './notes.ts';
import { propertiesOf, type Property } from './rdf.ts';
import { combine, tooLarge } from './values.ts';
import { MOST_SIDECAR_BYTES, parseXml } from './xml.ts';
import { MADE, saysOf, xmpFields } from './xmp-fields.ts';

export interface Music {
  artist?: string;
  albumArtist?: string;
  album?: string;
  title?: string;
  track?: number;
}

export interface Findings {
  /** The format's own tags: EXIF, QuickTime's or music's. */
  native: (Metadata | undefined)[];
  xmp: Property[];
  iptc: (Metadata | undefined)[];
  /** When the file was made. */
  made: (Metadata | undefined)[];
  notes: Note[];
  holds: Holdings;
  camera?: string;
  contentId?: string;
  music?: Music;
  /** What is left of the allowance for XMP, which all of a file's packets share. */
  xmpBytesLeft: number;
}

export const noFindings = (): Findings => ({
  native: [],
  xmp: [],
  iptc: [],
  made: [],
  notes: [],
  holds: {},
  xmpBytesLeft: MOST_SIDECAR_BYTES,
});

/** As much of it as a cut-off file has. */
export const inside = (reader: Reader, { start, end }: Pick<Part, 'start' | 'end'>, skip = 0): Reader =>
  slice(reader, start + skip, Math.max(0, Math.min(end, reader.size) - start - skip));

export function whole(block: Reader): Buffer {
  if (block.size > MOST_SIDECAR_BYTES) throw tooLarge();
  return block.read(0, block.size);
}

export function takeExifSources(found: Findings, sources: Sources): void {
  for (const [id, fact] of exifFacts(sources))
    (DIGITISED.includes(id) ? found.made : found.native).push(fact);
  for (const [id, name] of Object.entries(EXIF_NOTES))
    found.notes.push(...noteOf(name, textOf(sources.main, Number(id))));
  for (const [id, name] of Object.entries(WINDOWS_NOTES))
    found.notes.push(...noteOf(name, wideTextOf(sources.main, Number(id))));
  found.camera ??= exifCamera(sources);
  found.contentId ??= appleContentId(sources);
}

export const takeExif = (found: Findings, block: Reader): void =>
  attempt(() => takeExifSources(found, sourcesOf(block)));

/** So that thousands of tiny packets use the allowance up too. */
const LEAST_PACKET_COST = 64 * 1024;

export function takeXmp(found: Findings, block: Reader): void {
  if ((found.xmpBytesLeft -= Math.max(LEAST_PACKET_COST, block.size)) < 0) throw tooLarge();
  found.xmp = found.xmp.concat(attempt(() => propertiesOf(parseXml(whole(block), true))) ?? []);
}

export function takeIptc(found: Findings, block: Reader): void {
  for (const { id, text, says } of iptcRecords(block).records) {
    if (says) found.iptc.push(says);
    found.notes.push(...iptcNote(id, text));
  }
}

export function takePhotoshop(found: Findings, block: Reader): void {
  attempt(() => {
    for (const resource of photoshopResources(block)) {
      if (resource.type === RESOURCE.iptc) takeIptc(found, inside(block, resource));
      if (resource.type === RESOURCE.exif) takeExif(found, inside(block, resource));
      if (resource.type === RESOURCE.xmp) takeXmp(found, inside(block, resource));
    }
  });
}

/** Sets the depth of a sample, if it is more than the plain one. */
export function takeBits({ holds }: Findings, bits: number | undefined, plain = 8): void {
  if (bits && bits > Math.max(plain, holds.bits ?? 0)) holds.bits = bits;
}

export function takeCount({ holds }: Findings, name: 'frames' | 'pages', count: number | undefined): void {
  if (count && count > 1) holds[name] = count;
}

export function takeChannels({ holds }: Findings, count: number | undefined): void {
  if (count && count > (holds.channels ?? 0)) holds.channels = count;
}

const [PQ, HLG] = [16, 18];

/** By the numbers of H.273, which every container uses. */
export function takeTransferCurve({ holds }: Findings, curve: number | undefined): void {
  if (curve === PQ || curve === HLG) holds.hdr = true;
}

/** The camera's date and place lead. Stars and words are a person's, and programs keep XMP's the most current. */
export function saysIn({ native, xmp, iptc, made }: Findings): Metadata {
  const fields = xmpFields(xmp);
  const { taken, latitude, longitude } = combine(native);
  return combine([
    { taken, latitude, longitude },
    saysOf(fields.filter(({ key }) => !MADE.test(key))),
    ...fields.map(({ says }) => ({ caption: says?.caption })),
    ...iptc,
    ...native,
    ...made,
    saysOf(fields.filter(({ key }) => MADE.test(key))),
  ]);
}
