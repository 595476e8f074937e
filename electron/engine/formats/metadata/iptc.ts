/** IPTC's records, and the Photoshop resources that they lie in. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { damaged, readUpTo, textAt, type Part, type Reader } from '../reader.ts';
import { attempt } from './attempt.ts';
import { beforeNul, captionOf, guessText, listOf, takenOf, tooLarge } from './values.ts';

export const RESOURCE = { iptc: 0x404, exif: 0x422, xmp: 0x424, iptcChecksum: 0x425 };
const MOST_RECORDS = 30_000;

export function* photoshopResources(reader: Reader): Generator<Part<number> & { label: string }> {
  let at = 0;
  while (textAt(reader, at, 4) === '8BIM') {
    const head = reader.read(at + 4, 3);
    const label = textAt(reader, at + 7, head.readUInt8(2));
    const start = at + 10 + ((label.length + 2) & ~1);
    const length = reader.read(start - 4, 4).readUInt32BE();
    yield { type: head.readUInt16BE(), label, start, end: start + length };
    at = start + length + (length % 2);
  }
  if (readUpTo(reader, at, 65_536).some(Boolean)) throw damaged();
}

export interface IptcRecord {
  /** As `2:25`. */
  id: string;
  bytes: Buffer;
  text: string;
  says?: Metadata;
}

/** The escape sequences of record 1:90, other than those of UTF-8 and Latin-1, which need no telling. */
const CHARACTER_SETS: Record<string, string> = {
  B: '2',
  C: '3',
  D: '4',
  L: '5',
  G: '6',
  F: '7',
  H: '8',
  M: '9',
};

/** Those before any damage, and whether that is all of them. */
export function iptcRecords(reader: Reader): { records: IptcRecord[]; isWhole: boolean } {
  const records: IptcRecord[] = [];
  let decode = guessText;
  const isWhole = attempt(() => {
    let at = 0;
    while (textAt(reader, at, 1) === '\x1c') {
      const head = reader.read(at, 5);
      const stated = head.readUInt16BE(3);
      // With the top bit set, it is the length of the length.
      const extra = stated & 0x8000 ? stated & 0x7fff : 0;
      const bytes = reader.read(
        at + 5 + extra,
        extra ? reader.read(at + 5, extra).readUIntBE(0, extra) : stated,
      );
      const id = `${head[1]}:${head[2]}`;
      const set = id === '1:90' && /^.[-./]([A-Z])/.exec(bytes.toString('latin1'))?.[1];
      const part = set && CHARACTER_SETS[set];
      if (part) decode = (value) => new TextDecoder(`iso-8859-${part}`).decode(value);
      if (records.push({ id, bytes, text: beforeNul(decode(bytes)) }) > MOST_RECORDS) throw tooLarge();
      at += 5 + extra + bytes.length;
    }
    return !readUpTo(reader, at, 65_536).some(Boolean);
  });
  const [date, time] = ['2:55', '2:60'].map((wanted) => records.find(({ id }) => id === wanted)?.text);
  const moment = date && time ? takenOf(`${date}T${time}`) : undefined;
  for (const record of records) {
    if (record.id === '2:25') record.says = listOf('keywords', [record.text]);
    if (record.id === '2:120') record.says = captionOf(record.text);
    if (record.id === '2:55') record.says = moment ?? takenOf(record.text);
    if (record.id === '2:60') record.says = moment;
  }
  return { records, isWhole: isWhole === true };
}
