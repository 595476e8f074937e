/** Plays a film or a song through ffmpeg, for the damage that its structure does not show. */
import type { Finding } from '../../../../shared/check.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { runFfmpeg, type Ffmpeg } from '../ffmpeg/ffmpeg.ts';

/** What decoders say when picture or sound is lost. Timestamps, tags and a start between key frames give other lines. */
const LOSS =
  /error while decoding MB|concealing \d+ DC|Invalid NAL unit size|Error splitting the input into NAL|CRC (error|mismatch)|(ac-tex|Header|slice) damaged|cu_qp_delta .* outside|partial file|File ended prematurely|channel element [\d.]+ is not allocated|Input buffer exhausted|invalid residual|big_values too big/;
const LEAST_SECONDS = 600;
/** Far slower than any decoder, so that only a hang meets the limit. */
const BYTES_A_SECOND = 50_000;

/** Throws if ffmpeg cannot decode it at all, which it also says of a codec that it lacks. */
export async function decodeThrough(
  ffmpeg: Ffmpeg,
  path: string,
  size: number,
  control: Control,
): Promise<Finding | undefined> {
  const { log } = await runFfmpeg(
    ffmpeg,
    {
      path,
      inputs: [['-err_detect', 'crccheck']],
      output: ['-v', 'info', '-map', '0:V?', '-map', '0:a?', '-f', 'null', '-'],
      seconds: Math.min(2_000_000, LEAST_SECONDS + size / BYTES_A_SECOND),
    },
    control,
  );
  // Tags are logged too, and only a decoder's lines start with its name.
  const isLost = log.split('\n').some((line) => line.startsWith('[') && LOSS.test(line));
  return isLost ? { damage: 'corrupt', reason: reason('damage.undecodable') } : undefined;
}
