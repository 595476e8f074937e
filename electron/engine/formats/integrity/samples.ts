/** Whether zeros can be a part of one coded frame, which depends on its codec. */
import type { Finding } from '../../../../shared/check.ts';
import { slice, textAt, type Ranges, type Reader } from '../reader.ts';
import { corrupt } from './findings.ts';
import { checkJpegAt } from './jpeg.ts';
import { firstRunIn, runsIn } from './zero-runs.ts';

/** H.264, HEVC and MPEG-1 to 4 escape or avoid runs of zeros, which would read as start codes. LZW would shorten them. */
const WITHOUT_ZEROS =
  /^(avc[13]|hvc1|hev1|dvh[1e]|mp4v|[hx]264|xvid|divx|div3|mp4[23]|dx50|fmp4|lzw|V_MPEG(4\/ISO|H|[12]).*)$/i;
/** These may hold zeros, but no frame starts with many. */
const WITH_HEADER =
  /^(mp4a|ac-3|ec-3|alac|av01|vp0[89]|jpeg|mjp[ag]|ap(c[hnso]|4[hx])|V_VP[89]|V_AV1|V_MJPEG|A_(AAC|E?AC3|MPEG|FLAC).*)$/i;
const LONGEST_START = 8;

export function checkSample(
  reader: Reader,
  zeros: Ranges,
  codec: string,
  start: number,
  end: number,
): Finding | undefined {
  const first = firstRunIn(zeros, start, end);
  if (!first) return undefined;
  const isStrict = WITHOUT_ZEROS.test(codec);
  if (!isStrict && !WITH_HEADER.test(codec)) return undefined;
  if (first[0] === start && first[1] - start >= LONGEST_START) return corrupt('zeros', start);
  if (textAt(reader, start, 3) === '\xff\xd8\xff' && /jp/i.test(codec))
    return (
      checkJpegAt(slice(reader, 0, Math.min(end, reader.size)), zeros, start, true) &&
      corrupt('zeros', first[0])
    );
  // An encoder may pad a frame at its end, to keep a constant rate.
  for (const [from, to] of isStrict ? runsIn(zeros, start, end, LONGEST_START) : [])
    if (to < end) return corrupt('zeros', from);
  return undefined;
}
