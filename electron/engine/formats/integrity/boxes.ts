/** MP4, QuickTime, HEIF and their kin: the boxes must fit the file, and the index must lead to frames. */
import type { Finding } from '../../../../shared/check.ts';
import { reason } from '../../../../shared/reason.ts';
import { heifItems } from '../heif.ts';
import { childrenOf, contentOf, isoBoxes } from '../iso-boxes.ts';
import { findPart, readUpTo, slice, textAt, type Part, type Ranges, type Reader } from '../reader.ts';
import { corrupt, CUT_OFF, type Check } from './findings.ts';
import { checkSample } from './samples.ts';
import { firstRunIn, runsIn } from './zero-runs.ts';

/** As opposed to what some phones append. */
const NEEDED = ['meta', 'moov', 'moof', 'mdat', 'jxlc', 'jxlp', 'jp2c', 'mpvd'];

/** The top boxes, as far as they can be followed. */
function followBoxes(reader: Reader, zeros: Ranges): Part[] | Finding {
  const boxes = new Map<string, Part>();
  for (let at = 0; at + 8 <= reader.size;) {
    const head = readUpTo(reader, at, 8);
    const isBox =
      /^[ -~]{4}$/.test(head.toString('latin1', 4)) && ![2, 3, 4, 5, 6, 7].includes(head.readUInt32BE());
    const [box] = isBox ? isoBoxes(reader, at) : [];
    if (!box) {
      const run = firstRunIn(zeros, at, at + 8);
      return run && boxes.has('moof') && run[1] < reader.size ? corrupt('zeros', at) : [...boxes.values()];
    }
    if (box.end > reader.size) return NEEDED.includes(box.type) ? CUT_OFF : [...boxes.values()];
    if (!boxes.has(box.type)) boxes.set(box.type, box);
    at = box.end;
  }
  return [...boxes.values()];
}

function inner(reader: Reader, box: Part | undefined, ...types: string[]): Part | undefined {
  return types.reduce(
    (outer, type) => outer && findPart(isoBoxes(reader, outer.start, outer.end), type),
    box,
  );
}

function checkTrack(reader: Reader, zeros: Ranges, track: Part): Finding | undefined {
  const tables = inner(reader, track, 'mdia', 'minf', 'stbl');
  const [description, sizeBox, runBox, narrow, wide] = ['stsd', 'stsz', 'stsc', 'stco', 'co64'].map((type) =>
    inner(reader, tables, type),
  );
  const offsetBox = narrow ?? wide;
  if (!description || !sizeBox || !runBox || !offsetBox) {
    const run = firstRunIn(zeros, track.start, track.end);
    return run && !inner(reader, tables, 'stz2') ? corrupt('zeros', run[0]) : undefined;
  }
  // A reference movie's frames lie in other files.
  const reference = inner(reader, track, 'mdia', 'minf', 'dinf', 'dref');
  if (reference && reference.end - reference.start >= 20 && !(reader.read(reference.start + 19, 1)[0]! & 1))
    return undefined;
  for (const box of [offsetBox, runBox, inner(reader, tables, 'stts'), inner(reader, tables, 'ctts')]) {
    const rows = box ? reader.read(box.start + 4, 4).readUInt32BE() : 0;
    const run = box && firstRunIn(zeros, box.start + 8, Math.min(box.end, box.start + 8 + 4 * rows), 64);
    if (run) return corrupt('zeros', run[0]);
  }
  const codec = textAt(reader, description.start + 12, 4);
  const [sizes, runs, offsets] = [
    contentOf(reader, sizeBox),
    contentOf(reader, runBox),
    contentOf(reader, offsetBox),
  ];
  const [fixed, count, runCount] = [sizes.readUInt32BE(4), sizes.readUInt32BE(8), runs.readUInt32BE(4)];
  const unsized =
    !fixed &&
    /^(avc|hvc|hev|mp4a)/.test(codec) &&
    firstRunIn(zeros, sizeBox.start + 12, sizeBox.start + 12 + 4 * count, 64);
  if (unsized) return corrupt('zeros', unsized[0]);
  for (let chunk = 0, run = 0, sample = 0; chunk < offsets.readUInt32BE(4) && runCount > 0; chunk++) {
    while (run + 1 < runCount && runs.readUInt32BE(20 + 12 * run) <= chunk + 1) run++;
    let at = narrow ? offsets.readUInt32BE(8 + 4 * chunk) : Number(offsets.readBigUInt64BE(8 + 8 * chunk));
    // Samples of one size are uncompressed sound, whose stated size may be wrong.
    for (let left = fixed ? 0 : runs.readUInt32BE(12 + 12 * run); left > 0 && sample < count; left--) {
      const end = at + sizes.readUInt32BE(12 + 4 * sample++);
      const found = zeros.length > 0 && checkSample(reader, zeros, codec, at, end);
      if (found) return found;
      at = end;
    }
    if (at > reader.size) return CUT_OFF;
  }
  return undefined;
}

export const checkMovie: Check = (reader, zeros) => {
  const boxes = followBoxes(reader, zeros);
  if (!Array.isArray(boxes)) return boxes;
  const index = findPart(boxes, 'moov');
  if (!index) {
    // Some other use of the container, such as a segment of a stream.
    if (findPart(boxes, 'moof') ?? findPart(boxes, 'meta')) return undefined;
    const end = boxes.at(-1)?.end ?? 0;
    return { damage: end + 8 > reader.size ? 'cut-off' : 'corrupt', reason: reason('damage.no-index') };
  }
  let tracks = 0;
  for (const box of isoBoxes(reader, index.start, index.end)) {
    if (box.type === '\0\0\0\0' && tracks === 0) return corrupt('zeros', box.start - 8);
    const found = box.type === 'trak' && (tracks++, checkTrack(reader, zeros, box));
    if (found) return found;
  }
  return undefined;
};

/** The film inside a motion photo. Its index counts from its own start. */
function checkMotion(reader: Reader, zeros: Ranges, start: number, end: number): Finding | undefined {
  if (textAt(reader, start + 4, 4) !== 'ftyp') return undefined;
  const own = [...runsIn(zeros, start, end)].flat().map((at) => at - start);
  const found = checkMovie(slice(reader, start, end - start), own);
  return found && { damage: found.damage, reason: reason('damage.motion') };
}

export const checkHeif: Check = (reader, zeros) => {
  const boxes = followBoxes(reader, zeros);
  if (!Array.isArray(boxes)) return boxes;
  const meta = findPart(boxes, 'meta');
  if (!meta) return checkMovie(reader, zeros);
  const lost = childrenOf(reader, meta, 4).find(({ type }) => type === '\0\0\0\0');
  if (lost && firstRunIn(zeros, lost.start - 8, lost.start)) return corrupt('zeros', lost.start - 8);
  for (const { type, ranges } of heifItems(reader)?.items ?? [])
    for (let at = 0; at < ranges.length; at += 2) {
      const found = checkSample(reader, zeros, type, ranges[at]!, ranges[at + 1]!);
      if (found) return found;
    }
  const motion = findPart(boxes, 'mpvd');
  return motion && checkMotion(reader, zeros, motion.start, motion.end);
};

/** For JPEG XL and JPEG 2000, which may also come without boxes. */
export const checkBoxes: Check = (reader, zeros) => {
  const boxes = readUpTo(reader, 0, 1)[0] === 0 ? followBoxes(reader, zeros) : [];
  return Array.isArray(boxes) ? undefined : boxes;
};
