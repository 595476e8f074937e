/** Ogg by packets, since new tags divide the stream into other pages. */
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { damaged, textAt } from './reader.ts';
import { AFTER_THE_END, LARGEST_BLOCK, QUICK_BYTES, type Parser } from './sink.ts';
import { vorbisTags } from './sound-tags.ts';

/** How a codec's first packet starts, and how many bytes stand before the comments in its second. */
const CODECS = Object.entries({
  '\x01vorbis': 7,
  OpusHead: 8,
  '\x7fFLAC': 4,
  'Speex   ': 0,
  '\x80theora': 7,
});
const LAST_PAGE = 4;

export const splitOgg: Parser = (reader, sink) => {
  const serial = reader.read(14, 4).readUInt32LE();
  let pieces: Buffer[] = [];
  let [packets, pending, taken, commentsAt] = [0, 0, 0, 0];
  for (let at = 0, sequence = reader.read(18, 4).readUInt32LE(); ; sequence++) {
    const header = reader.read(at, 27);
    if (header.toString('latin1', 0, 4) !== 'OggS') throw damaged();
    if (header.readUInt32LE(14) !== serial) return false;
    if (header.readUInt32LE(18) !== sequence) throw damaged();
    const lengths = reader.read(at + 27, header.readUInt8(26));
    at += 27 + lengths.length;
    const body = reader.read(
      at,
      lengths.reduce((sum, length) => sum + length, 0),
    );
    at += body.length;
    let [from, to] = [0, 0];
    for (const length of lengths) {
      to += length;
      if (length === 255) continue;
      const packet = Buffer.concat([...pieces, body.subarray(from, to)]);
      [pieces, pending, from] = [[], 0, to];
      if (packets === 0) {
        const codec = CODECS.find(([name]) => packet.toString('latin1', 0, name.length) === name);
        if (!codec) return false;
        commentsAt = codec[1];
      }
      if (packets++ === 1) sink.parsed('Comments', packet.subarray(commentsAt), vorbisTags);
      else {
        sink.put(packet);
        if ((taken += packet.length) > 2 * QUICK_BYTES && sink.isQuick) return true;
      }
    }
    if (to > from) pieces.push(body.subarray(from));
    if ((pending += to - from) > LARGEST_BLOCK) throw new UserError(reason('headers-too-large'));
    if (!(header.readUInt8(5) & LAST_PAGE)) continue;
    if (pending > 0 || packets < 3) throw damaged();
    // Further streams are sound too, and no mere tag.
    if (textAt(reader, at, 4) === 'OggS') return false;
    // The last position says where the sound ends within its packet.
    sink.put(header.subarray(6, 14));
    sink.leftover(AFTER_THE_END, [at, reader.size]);
    return true;
  }
};
