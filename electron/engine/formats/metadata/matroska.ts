/** The tracks and tags of Matroska and WebM. The clusters, which hold the film, are never entered. */
import { damaged, readUpTo, type Part, type Reader } from '../reader.ts';
import { attempt } from './attempt.ts';
import { codedBits, countTrack, takeFilmTags } from './films.ts';
import { inside, takeBits, takeChannels, takeTransferCurve, whole, type Findings } from './findings.ts';
import { beforeNul, takenAt } from './values.ts';

// prettier-ignore
const ID = {
  segment: 0x18538067, seekHead: 0x114d9b74, seek: 0x4dbb, position: 0x53ac, cluster: 0x1f43b675, info: 0x1549a966, date: 0x4461,
  tracks: 0x1654ae6b, track: 0xae, type: 0x83, codec: 0x86, codecData: 0x63a2, video: 0xe0, colour: 0x55b0, bits: 0x55b2, curve: 0x55ba,
  alpha: 0x53c0, audio: 0xe1, channels: 0x9f, tags: 0x1254c367, tag: 0x7373, simpleTag: 0x67c8, name: 0x45a3, text: 0x4487,
};
const [VIDEO, SOUND, SUBTITLES] = [1, 2, 17];
const CODEC_BOXES = new Map([
  ['V_MPEGH/ISO/HEVC', 'hvcC'],
  ['V_MPEG4/ISO/AVC', 'avcC'],
  ['V_AV1', 'av1C'],
]);
const SECONDS_TO_2001 = 978_307_200;

const numberIn = (bytes: Buffer): number => bytes.reduce((sum, byte) => sum * 256 + byte, 0);

function* elements(reader: Reader, start: number, end: number): Generator<Part<number>> {
  for (let at = start; at < Math.min(end, reader.size);) {
    const head = Buffer.from(readUpTo(reader, at, 12));
    // Leading zero bits give each number's length. The size's marker bit is no part of it.
    const idLength = Math.clz32(head.readUInt8()) - 23;
    const sizeLength = Math.clz32(head.readUInt8(idLength)) - 23;
    if (idLength > 4 || sizeLength > 8) throw damaged();
    head[idLength]! &= 0xff >> sizeLength;
    const from = at + idLength + sizeLength;
    at = from + numberIn(head.subarray(idLength, idLength + sizeLength));
    yield { type: numberIn(head.subarray(0, idLength)), start: from, end: at };
  }
}

export function readMatroska(reader: Reader, found: Findings): void {
  const all = (parent: Part<number>, ...path: number[]): Part<number>[] =>
    path.reduce(
      (parents, id) =>
        parents.flatMap(({ start, end }) =>
          [...elements(reader, start, end)].filter(({ type }) => type === id),
        ),
      [parent],
    );
  const bytes = (parent: Part<number>, ...path: number[]): Buffer | undefined =>
    all(parent, ...path)
      .slice(0, 1)
      .map((part) => whole(inside(reader, part)))[0];
  const number = (parent: Part<number>, ...path: number[]): number =>
    numberIn(bytes(parent, ...path) ?? Buffer.alloc(0));
  const text = (parent: Part<number>, id: number): string => beforeNul(bytes(parent, id)?.toString() ?? '');

  const [, segment] = elements(reader, 0, reader.size);
  if (segment?.type !== ID.segment) return;
  const sections = new Map<number, Part<number>>();
  attempt(() => {
    for (const section of elements(reader, segment.start, segment.end)) {
      if (section.type === ID.cluster) break;
      sections.set(section.start, section);
      for (const seek of section.type === ID.seekHead ? all(section, ID.seek) : []) {
        const [listed] = elements(reader, segment.start + number(seek, ID.position), segment.end);
        if (listed) sections.set(listed.start, listed);
      }
    }
  });
  function takeTrack(track: Part<number>): void {
    const type = number(track, ID.type);
    if (type === SUBTITLES) countTrack(found, 'subtitles');
    if (type === SOUND) {
      countTrack(found, 'soundTracks');
      takeChannels(found, number(track, ID.audio, ID.channels) || 1);
    }
    if (type !== VIDEO) return;
    takeBits(found, number(track, ID.video, ID.colour, ID.bits));
    takeTransferCurve(found, number(track, ID.video, ID.colour, ID.curve));
    if (number(track, ID.video, ID.alpha)) found.holds.transparency = true;
    takeBits(
      found,
      codedBits(CODEC_BOXES.get(text(track, ID.codec)), bytes(track, ID.codecData) ?? Buffer.alloc(0)),
    );
  }
  const tags: [string, string][] = [];
  for (const section of sections.values())
    attempt(() => {
      const date = section.type === ID.info && bytes(section, ID.date);
      if (date && date.some(Boolean))
        found.made.push(takenAt(SECONDS_TO_2001 + Number(date.readBigInt64BE() / 1_000_000_000n)));
      if (section.type === ID.tracks) all(section, ID.track).forEach(takeTrack);
      if (section.type === ID.tags)
        for (const tag of all(section, ID.tag, ID.simpleTag))
          tags.push([text(tag, ID.name), text(tag, ID.text)]);
    });
  takeFilmTags(found, tags);
}
