import type { DecodeJobs } from '../formats/decode/decoder.ts';
import { makePreview } from '../formats/decode/open-picture.ts';
import { decoderVersions } from '../formats/decode/versions.ts';
import { paintJpeg } from '../jobs/sample/paint.ts';
import { measureShot } from '../match/pictures/best-shot.ts';
import { lookClosely } from '../match/pictures/close-look.ts';
import { printPicture } from '../match/pictures/fingerprint.ts';
import { printInset } from '../match/pictures/inset.ts';
import { measureSpectrum } from '../match/pictures/spectrum.ts';
import { serve } from '../system/process-pool.ts';

serve({
  preview: makePreview,
  print: printPicture,
  inset: printInset,
  'close-look': lookClosely,
  spectrum: measureSpectrum,
  shot: measureShot,
  versions: decoderVersions,
  paint: paintJpeg,
} satisfies DecodeJobs);
