/** XMP, and IPTC within Photoshop's resources. */
import { bufferReader, damaged } from './reader.ts';
import { tagOf, type Tag } from './tags.ts';

// prettier-ignore
const IPTC_NAMES: Record<number, string> = {
  5: 'title', 25: 'keyword', 55: 'date', 80: 'author', 90: 'city', 101: 'country', 105: 'headline', 116: 'copyright', 120: 'caption',
};
const [IPTC, IPTC_CHECKSUM] = [0x404, 0x425];

/** One tag, less the padding that stands before the packet's closing line. */
export function xmpTags(bytes: Buffer): Tag[] {
  const close = bytes.lastIndexOf('<?xpacket end');
  const isLast = close >= 0 && /^<\?xpacket end=.[rw].\?>[\s\0]*$/.test(bytes.toString('latin1', close));
  let end = isLast ? close : bytes.length;
  while (end > 0 && bytes[end - 1]! <= 32) end--;
  const tag = tagOf('XMP', bytes.subarray(0, end));
  const values = bytes.toString('utf8', 0, Math.min(end, 16_384)).match(/(?<=>)[^<>\s][^<>]*(?=<)/g);
  return [
    { ...tag, shown: tagOf('', `(${tag.digest.slice(0, 6)}) ${values?.join(', ') ?? `${end} bytes`}`).shown },
  ];
}

function* iptcTags(bytes: Buffer): Generator<Tag> {
  const { read } = bufferReader(bytes);
  let at = 0;
  while (bytes[at] === 0x1c) {
    const [record, field, length] = [bytes[at + 1], bytes.readUInt8(at + 2), bytes.readUInt16BE(at + 3)];
    yield tagOf(`IPTC ${(record === 2 && IPTC_NAMES[field]) || `${record}:${field}`}`, read(at + 5, length));
    at += 5 + length;
  }
  if (bytes.subarray(at).some(Boolean)) throw damaged();
}

export function* photoshopTags(bytes: Buffer): Generator<Tag> {
  const { read } = bufferReader(bytes);
  let at = 0;
  while (bytes.toString('latin1', at, at + 4) === '8BIM') {
    const id = bytes.readUInt16BE(at + 4);
    const label = read(at + 7, bytes.readUInt8(at + 6));
    const lengthAt = at + 6 + ((label.length + 2) & ~1);
    const value = read(lengthAt + 4, bytes.readUInt32BE(lengthAt));
    if (id === IPTC) yield* iptcTags(value);
    else if (id !== IPTC_CHECKSUM) yield tagOf(`Photoshop resource ${id} ${label.toString('latin1')}`, value);
    at = lengthAt + 4 + value.length + (value.length % 2);
  }
  if (bytes.subarray(at).some(Boolean)) throw damaged();
}
