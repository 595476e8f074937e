/** A track's codec configuration, less the bit rates and names that each muxer writes in its own way. */
import type { Part } from '../containers/part.ts';
import type { Reader } from '../reader.ts';
import { childrenOf, contentOf } from './boxes.ts';
import type { Sink, Stream } from './sink.ts';
import { ASPECT_RATIO, COLOUR_DESCRIPTION, COLOUR_PROFILE } from './tag.ts';

/** Square pixels, and whole frames: what holds without the box too. */
const DEFAULTS = new Set(['pasp 0000000100000001', 'fiel 0100']);
/** The fixed fields of a sound description, by version. */
const SOUND_FIELDS = [28, 44, 64];

/** The object type and the decoder's own bytes. A descriptor laid out in any other way is taken whole. */
function decoderConfig(esds: Buffer): Buffer {
  const enter = (at: number): number => {
    do at++;
    while ((esds[at] ?? 0) & 0x80);
    return at + 1;
  };
  const stream = enter(4);
  if (esds[4] !== 3 || (esds[stream + 2] ?? 0) & 0xe0 || esds[stream + 3] !== 4) return esds;
  const config = enter(stream + 3);
  return Buffer.concat([esds.subarray(config, config + 1), esds.subarray(enter(config + 13))]);
}

/** The bytes of one uncompressed sample of all channels. */
export function frameBytesOf(reader: Reader, entry: Part): number {
  const fields = contentOf(reader, entry);
  const version = fields.readUInt16BE(8);
  if (version === 1) return fields.readUInt32BE(28) === 1 ? fields.readUInt32BE(36) : 1;
  return version === 0 ? Math.max(1, fields.readUInt16BE(16) * (fields.readUInt16BE(18) >> 3)) : 1;
}

export function putCodec(reader: Reader, sink: Sink, stream: Stream, handler: string, entry: Part): void {
  const fields = contentOf(reader, entry);
  stream.put(entry.type);
  const isAac = handler === 'soun' && entry.type === 'mp4a';
  const skip =
    handler === 'vide' ? 78 : handler === 'soun' ? SOUND_FIELDS[fields.readUInt16BE(8)] : undefined;
  let boxes: Part[];
  try {
    if (!skip) return stream.put(fields);
    boxes = childrenOf(reader, entry, skip).flatMap((box) =>
      isAac && box.type === 'wave' ? childrenOf(reader, box) : [box],
    );
  } catch {
    // A palette, or a maker's own fields.
    return stream.put(fields);
  }
  if (handler === 'vide') stream.put(Buffer.concat([fields.subarray(24, 28), fields.subarray(74, 76)]));
  else if (!isAac || !boxes.some(({ type }) => type === 'esds')) stream.put(fields.subarray(8, skip));
  for (const box of boxes) {
    const { type } = box;
    const content = contentOf(reader, box);
    if (
      ['btrt', 'frma', 'mp4a', '\0\0\0\0'].includes(type) ||
      DEFAULTS.has(`${type} ${content.toString('hex', 0, 9)}`)
    )
      continue;
    if (type === 'colr')
      sink.tag(content.toString('latin1', 0, 3) === 'ncl' ? COLOUR_DESCRIPTION : COLOUR_PROFILE, content);
    else if (type === 'pasp' && stream === sink)
      sink.tag(ASPECT_RATIO, `pixels of ${content.readUInt32BE()} to ${content.readUInt32BE(4)}`);
    else if (type === 'chan') sink.tag('Channel layout', content);
    else {
      stream.put(type);
      stream.put(type === 'esds' ? decoderConfig(content) : content);
    }
  }
}
