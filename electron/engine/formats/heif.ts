/** HEIC and AVIF. The payload is the primary picture with its tiles and transparency; every other item is a tag. */
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { exifTags, type Frame } from './exif.ts';
import { childrenOf, contentOf, isoBoxes, need, takeOther, takeUnlisted, topBoxes } from './iso-boxes.ts';
import { damaged, findPart, lengthOf, textAt, type Part, type Ranges, type Reader } from './reader.ts';
import type { Parser, Stream } from './sink.ts';
import { COLOUR_PROFILE, ORIENTATION } from './tags.ts';
import { xmpTags } from './xmp.ts';

/** A "full" box starts with a byte of version and three of flags. */
const FULL_BOX = 4;

function child(reader: Reader, start: number, end: number, type: string): Part {
  const box = findPart(isoBoxes(reader, start, end), type);
  if (!box) throw damaged();
  return box;
}

/** The places in the property list, from 1, of one item's properties. */
function propertyPlaces(reader: Reader, ipma: Part, item: number): number[] {
  const integer = (at: number, size: number): number => reader.read(at, size).readUIntBE(0, size);
  const idSize = integer(ipma.start, 1) === 0 ? 2 : 4;
  const placeSize = integer(ipma.start + 3, 1) & 1 ? 2 : 1;
  const withoutEssentialBit = placeSize === 2 ? 0x7fff : 0x7f;
  for (let at = ipma.start + FULL_BOX + 4; at < ipma.end;) {
    const length = integer(at + idSize, 1);
    const list = at + idSize + 1;
    if (integer(at, idSize) === item) {
      return Array.from({ length }, (_, i) => integer(list + i * placeSize, placeSize) & withoutEssentialBit);
    }
    at = list + length * placeSize;
  }
  return [];
}

function primaryProperties(reader: Reader): Part[] {
  const meta = child(reader, 0, reader.size, 'meta');
  const pitm = child(reader, meta.start + FULL_BOX, meta.end, 'pitm');
  const idSize = reader.read(pitm.start, 1)[0] === 0 ? 2 : 4;
  const primary = reader.read(pitm.start + FULL_BOX, idSize).readUIntBE(0, idSize);
  const iprp = child(reader, meta.start + FULL_BOX, meta.end, 'iprp');
  const ipco = child(reader, iprp.start, iprp.end, 'ipco');
  const properties = [...isoBoxes(reader, ipco.start, ipco.end)];
  return [...isoBoxes(reader, iprp.start, iprp.end)]
    .flatMap((box) => (box.type === 'ipma' ? propertyPlaces(reader, box, primary) : []))
    .flatMap((place) => properties[place - 1] ?? []);
}

/** The primary item of a HEIC or AVIF file, cropped and turned. EXIF orientation does not count in HEIF. */
export function heifFrame(reader: Reader): Frame {
  const sequence = findPart(isoBoxes(reader), 'meta') ? undefined : heifSequence(reader);
  if (sequence) return sequence;
  const properties = primaryProperties(reader);
  const extent = findPart(properties, 'ispe');
  if (!extent) throw new UserError(reason('header-without-size'));
  const size = reader.read(extent.start + FULL_BOX, 8);
  let [width, height] = [size.readUInt32BE(0), size.readUInt32BE(4)];
  for (const { type, start } of properties) {
    if (type === 'irot' && reader.read(start, 1).readUInt8() & 1) [width, height] = [height, width];
    if (type === 'clap') {
      const crop = reader.read(start, 16);
      width = Math.min(width, Math.round(crop.readUInt32BE(0) / crop.readUInt32BE(4)));
      height = Math.min(height, Math.round(crop.readUInt32BE(8) / crop.readUInt32BE(12)));
    }
  }
  return { width, height };
}

interface Item {
  id: number;
  isHidden: boolean;
  type: string;
  /** Its name and media type. */
  label: string;
  ranges: Ranges;
  properties: Part[];
  references: { type: string; to: Item[] }[];
}

const MOST_LINKS = 200_000;

/** Reads a box's fields in turn, after its version and flags. */
function fieldsOf(bytes: Buffer, at = 4): (size: number) => number {
  return (size) => {
    at += size;
    return size === 0
      ? 0
      : size === 8
        ? Number(bytes.readBigUInt64BE(at - 8))
        : bytes.readUIntBE(at - size, size);
  };
}

/** Nothing when an item's data lies in another file or item. */
function readItems(reader: Reader, meta: Part[]): { primary: Item; items: Item[] } | undefined {
  const items = new Map<number, Item>();
  let links = 0;
  function itemOf(id: number): Item {
    const item = items.get(id);
    if (!item || ++links > MOST_LINKS) throw damaged();
    return item;
  }
  const versionOf = (box: Part): number => reader.read(box.start, 1).readUInt8();

  const list = need(meta, 'iinf');
  for (const entry of childrenOf(reader, list, versionOf(list) ? 8 : 6)) {
    const bytes = contentOf(reader, entry);
    if (versionOf(entry) < 2) return undefined;
    const size = bytes[0] === 2 ? 2 : 4;
    const [type, label] = [
      bytes.toString('latin1', 6 + size, 10 + size),
      bytes.toString('latin1', 10 + size),
    ];
    const [id, isHidden] = [bytes.readUIntBE(4, size), Boolean(bytes.readUInt8(3) & 1)];
    items.set(id, { id, isHidden, type, label, ranges: [], properties: [], references: [] });
  }

  const places = need(meta, 'iloc');
  const [version, place] = [versionOf(places), fieldsOf(contentOf(reader, places))];
  const [sizes, idSize] = [place(2), version < 2 ? 2 : 4];
  for (let left = place(idSize); left > 0; left--) {
    const id = place(idSize);
    const method = version > 0 ? place(2) & 15 : 0;
    if (place(2) !== 0 || method > 1) return undefined;
    const base = place((sizes >> 4) & 15) + (method === 1 ? need(meta, 'idat').start : 0);
    for (let extents = place(2); extents > 0; extents--) {
      place(version > 0 ? sizes & 15 : 0);
      const [start, length] = [base + place(sizes >> 12), place((sizes >> 8) & 15)];
      if (start + length > reader.size) throw damaged();
      itemOf(id).ranges.push(start, start + length);
    }
  }

  const groups = childrenOf(reader, need(meta, 'iprp'));
  const properties = childrenOf(reader, need(groups, 'ipco'));
  for (const box of groups.filter(({ type }) => type === 'ipma')) {
    const bytes = contentOf(reader, box);
    const next = fieldsOf(bytes);
    for (let left = next(4); left > 0; left--) {
      const id = next(bytes[0] ? 4 : 2);
      for (let count = next(1); count > 0; count--) {
        const property = properties[(bytes.readUInt8(3) & 1 ? next(2) & 0x7fff : next(1) & 0x7f) - 1];
        if (property) itemOf(id).properties.push(property);
      }
    }
  }

  for (const box of meta.filter(({ type }) => type === 'iref')) {
    const size = versionOf(box) ? 4 : 2;
    for (const reference of childrenOf(reader, box, 4)) {
      const next = fieldsOf(contentOf(reader, reference), 0);
      const from = items.get(next(size));
      const to = Array.from({ length: next(2) }, () => next(size));
      // A tool that deletes an item may leave the references to it.
      from?.references.push({ type: reference.type, to: to.filter((id) => items.has(id)).map(itemOf) });
    }
  }
  const pointer = need(meta, 'pitm');
  return {
    primary: itemOf(fieldsOf(contentOf(reader, pointer))(versionOf(pointer) ? 4 : 2)),
    items: [...items.values()],
  };
}

const PICTURE_ITEMS = new Set('hvc1 av01 avc1 vvc1 jpeg j2k1 unci grid iden iovl'.split(' '));

/** The first picture track, in a file that holds a sequence. */
export function heifSequence(reader: Reader): (Frame & { count: number }) | undefined {
  if (!/msf1|avis|hevc/.test(textAt(reader, 8, Math.min(256, reader.read(0, 4).readUInt32BE()) - 8)))
    return undefined;
  const inside = (box: Part, type: string): Part => child(reader, box.start, box.end, type);
  const moov = findPart(isoBoxes(reader), 'moov');
  for (const track of moov ? isoBoxes(reader, moov.start, moov.end) : []) {
    if (track.type !== 'trak') continue;
    const media = inside(track, 'mdia');
    if (!/pict|vide/.test(textAt(reader, inside(media, 'hdlr').start + 8, 4))) continue;
    const tables = inside(inside(media, 'minf'), 'stbl');
    const size = reader.read(inside(tables, 'stsd').start + 40, 4);
    const count = reader.read(inside(tables, 'stsz').start + 8, 4).readUInt32BE();
    return { width: size.readUInt16BE(0), height: size.readUInt16BE(2), count };
  }
  return undefined;
}

export function heifItems(reader: Reader): ReturnType<typeof readItems> {
  const meta = findPart(isoBoxes(reader), 'meta');
  return meta && readItems(reader, childrenOf(reader, meta, FULL_BOX));
}

/** The items that are pictures of their own, the primary one first: no tile, thumbnail, depth or gain map. */
export function heifPageIds(reader: Reader, found = heifItems(reader)): number[] {
  if (!found) return [];
  const { primary, items } = found;
  const links = items.flatMap((from) => from.references.map((link) => ({ from, ...link })));
  const parts = new Set(
    links.flatMap(({ from, type, to }) => (type === 'dimg' ? to : /thmb|auxl/.test(type) ? [from] : [])),
  );
  const others = items.filter(
    (item) => item !== primary && PICTURE_ITEMS.has(item.type) && !item.isHidden && !parts.has(item),
  );
  return [primary, ...others].map(({ id }) => id);
}

export function heifPageCount(reader: Reader): number {
  return heifSequence(reader)?.count ?? heifPageIds(reader).length;
}

/** Where the primary picture's coded data lies, if no thumbnail needs it. Throws when the file is cut off. */
export function heifPrimaryRanges(reader: Reader): Ranges {
  const found = heifItems(reader);
  const has = (item: Item, kind: string): boolean => item.references.some(({ type }) => type === kind);
  if (!found || found.items.some((item) => has(item, 'thmb') && has(item, 'dimg'))) return [];
  const tiles = found.primary.references.flatMap(({ type, to }) => (type === 'dimg' ? to : []));
  return [found.primary, ...tiles].flatMap(({ type, ranges }) => (type === 'hvc1' ? ranges : []));
}

/** Where an item's size is stated, and the corner at which its first coded pixel is shown. Padding lies opposite. */
export function heifLayout(
  reader: Reader,
  id: number,
): { sizeAt?: number; isRight: boolean; isBottom: boolean } {
  let [isRight, isBottom] = [false, false];
  let sizeAt: number | undefined;
  for (const { type, start } of heifItems(reader)?.items.find((item) => item.id === id)?.properties ?? []) {
    if (type === 'ispe') sizeAt = start + FULL_BOX;
    if (type !== 'irot' && type !== 'imir') continue;
    const value = reader.read(start, 1).readUInt8();
    if (type === 'imir') [isRight, isBottom] = value & 1 ? [!isRight, isBottom] : [isRight, !isBottom];
    else for (let turns = value & 3; turns > 0; turns--) [isRight, isBottom] = [isBottom, !isRight];
  }
  return { sizeAt, isRight, isBottom };
}

const STRUCTURE = new Set('ftyp meta mdat hdlr dinf pitm iinf iloc iprp iref idat'.split(' '));
export const TRANSPARENCY = /auxiliary:alpha|hevc:2015:auxid:1\0/;

export const splitHeif: Parser = (reader, sink) => {
  const top = topBoxes(reader, sink);
  // In a sequence the frames are the content, and the primary picture is only its cover.
  if (top.some(({ type }) => type === 'moov')) return false;
  const meta = childrenOf(reader, need(top, 'meta'), 4);
  const found = readItems(reader, meta);
  if (!found) return false;
  const { primary, items } = found;
  const linked = (item: Item, kind: string): Item[] =>
    item.references.flatMap(({ type, to }) => (type === kind ? to : []));
  const written = new Set<Item>();

  function write(item: Item, stream: Stream, depth = 0): void {
    if (depth > 8) throw damaged();
    written.add(item);
    stream.put(`${item.type} ${item.references.map(({ type }) => type).join()}`);
    const turns: string[] = [];
    for (const property of item.properties) {
      const { type } = property;
      const content = contentOf(reader, property);
      if (stream === sink && type === 'colr') sink.tag(COLOUR_PROFILE, content);
      else if (item === primary && type === 'irot') turns.push(`${90 * content.readUInt8()}°`);
      else if (item === primary && type === 'imir') turns.push(`mirrored on axis ${content.readUInt8()}`);
      else stream.put(Buffer.concat([Buffer.from(type), content]));
    }
    if (item === primary) sink.tag(`${ORIENTATION} of the picture`, turns.join(', ') || '0°');
    stream.data(item.ranges);
    for (const tile of linked(item, 'dimg')) write(tile, stream, depth + 1);
  }

  if (lengthOf(primary.ranges) === 0 && linked(primary, 'dimg').length === 0) throw damaged();
  write(primary, sink);
  for (const item of items) {
    const isAlpha = item.properties.some(
      (box) => box.type === 'auxC' && TRANSPARENCY.test(contentOf(reader, box).toString('latin1')),
    );
    if (isAlpha && linked(item, 'auxl').includes(primary)) write(item, sink);
  }
  if (sink.isQuick) return true;

  const tiles = new Set(items.flatMap((item) => linked(item, 'dimg')));
  // Tiles last: by then most have gone with their picture.
  for (const item of items.toSorted((a, b) => Number(tiles.has(a)) - Number(tiles.has(b)))) {
    if (written.has(item)) continue;
    const [start = 0, end = 0, more] = item.ranges;
    const isBlock =
      more === undefined && (item.type === 'Exif' || item.label.includes('application/rdf+xml'));
    if (!isBlock) {
      const name = linked(item, 'thmb').length
        ? 'Thumbnail'
        : linked(item, 'auxl').length
          ? 'Depth or gain map'
          : `Extra ${item.type} item`;
      sink.extra(name, (stream) => write(item, stream));
    } else if (end === start) continue;
    else if (item.type === 'Exif')
      sink.block('EXIF', start, end, (bytes) => exifTags(bytes.subarray(4 + bytes.readUInt32BE())));
    else sink.block('XMP', start, end, xmpTags);
  }
  for (const box of [...top, ...meta]) if (!STRUCTURE.has(box.type)) takeOther(sink, box);
  const stores = [...top, ...meta].filter(({ type }) => type === 'mdat' || type === 'idat');
  takeUnlisted(
    sink,
    stores,
    items.flatMap(({ ranges }) => ranges),
  );
  return true;
};
