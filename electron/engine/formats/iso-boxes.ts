/** The boxes that MP4, QuickTime and HEIF files are made of. */
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { damaged, gapsIn, textAt, type Part, type Ranges, type Reader } from './reader.ts';
import { AFTER_THE_END, LARGEST_BLOCK, type Sink } from './sink.ts';

/** The boxes of an MP4, QuickTime, HEIF or CR3 file, or those inside one box. */
export function* isoBoxes(reader: Reader, start = 0, end = reader.size): Generator<Part> {
  for (let at = start; at + 8 <= end;) {
    const header = reader.read(at, 8);
    const stated = header.readUInt32BE();
    // A length of 1 means that 64 bits of length follow; 0 means "to the end".
    const headerLength = stated === 1 ? 16 : 8;
    const length = stated === 1 ? Number(reader.read(at + 8, 8).readBigUInt64BE()) : stated || end - at;
    if (length < headerLength) throw new UserError(reason('header-damaged'));
    yield { type: header.toString('latin1', 4), start: at + headerLength, end: at + length };
    at += length;
  }
}

const MOST_BOXES = 200_000;
const SPARE = new Set(['free', 'skip', 'wide']);

/** The boxes that fill a box, from `skip` bytes in. QuickTime may close a list with four zeros. */
export function childrenOf(reader: Reader, { start, end }: Pick<Part, 'start' | 'end'>, skip = 0): Part[] {
  const boxes: Part[] = [];
  for (const box of isoBoxes(reader, start + skip, end))
    if (box.end > end || boxes.push(box) > MOST_BOXES) throw damaged();
  const last = boxes.at(-1)?.end ?? start + skip;
  if (reader.read(last, end - last).some(Boolean)) throw damaged();
  return boxes;
}

export function need(boxes: Part[], ...types: string[]): Part {
  const [box, second] = boxes.filter(({ type }) => types.includes(type));
  if (!box || second) throw damaged();
  return box;
}

export function contentOf(reader: Reader, { start, end }: Part): Buffer {
  if (end - start > 2 * LARGEST_BLOCK) throw new UserError(reason('headers-too-large'));
  return reader.read(start, end - start);
}

// prettier-ignore
const BOX_NAMES: Record<string, string> = {
  mpvd: 'Motion video', sefd: "Samsung's own data", uuid: "A maker's own data", grpl: 'Picture groups',
  tapt: 'Aperture sizes', tref: 'Links to other tracks', gmhd: 'Track header',
};

/** A box that the parser has no use for. */
export function takeOther(sink: Sink, { type, start, end }: Part, prefix = ''): void {
  if (SPARE.has(type)) sink.leftover('Data in spare room', [start, end]);
  else sink.block(prefix + (BOX_NAMES[type] ?? `${type} box`), start, end);
}

/** The file's own boxes. What follows them, as some phones append, is a tag. */
export function topBoxes(reader: Reader, sink: Sink): Part[] {
  const boxes: Part[] = [];
  let at = 0;
  while (at + 8 <= reader.size && /^[ -~]{4}$/.test(textAt(reader, at + 4, 4))) {
    const [box] = isoBoxes(reader, at);
    if (!box || (box.end > reader.size && !['mdat', 'moov', 'moof', 'meta'].includes(box.type))) break;
    if (box.end > reader.size || boxes.push(box) > MOST_BOXES) throw damaged();
    at = box.end;
  }
  sink.leftover(AFTER_THE_END, [at, reader.size]);
  return boxes;
}

/** Data that no track or item points to. */
export function takeUnlisted(sink: Sink, stores: Part[], used: Ranges): void {
  if (sink.isQuick) return;
  if (stores.length > 64) throw new UserError(reason('too-many-parts'));
  sink.leftover(
    'Unlisted data',
    stores.flatMap(({ start, end }) => gapsIn(used, start, end)),
  );
}
