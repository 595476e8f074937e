/** The same recording in another encoding, and excerpts: fingerprint each, find candidates through the index, check each pair. */
import { sizeOf, toBatch } from '../../files/file-table.ts';
import type { Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import {
  clustersOf,
  gatherFacts,
  type Known,
  type LookAlikes,
  type MatchContext,
  type Matcher,
} from '../matcher.ts';
import { compareSound, findSoundCandidates } from './compare.ts';
import { openListener, printSound, SONGS_PER_RUN, wordsOf, type SoundFacts } from './decode.ts';
import { scoreSounds, SOUND_MERITS, toSoundLink, type SoundPair } from './judge.ts';

export const SOUND_KIND = 'sound 1';
const MS_PER_YIELD = 15;

async function checkPairs(
  { meter, control }: MatchContext,
  sounds: Known<SoundFacts>[],
  body: (file: number) => Uint8Array | undefined,
): Promise<SoundPair[]> {
  meter.begin('compare-sound', { files: sounds.length });
  const source = findSoundCandidates(sounds.map(({ keys }) => wordsOf(keys)));
  const pairs: SoundPair[] = [];
  let yielded = performance.now();
  async function yieldOrCancel(): Promise<void> {
    if (performance.now() - yielded < MS_PER_YIELD) return;
    await control.yieldOrCancel();
    yielded = performance.now();
  }
  for (const [own, { file, info }] of sounds.entries()) {
    let words: Uint32Array | undefined;
    for (const { other, offsets } of source.next().value ?? []) {
      words ??= wordsOf(body(file));
      const theirs = wordsOf(body(sounds[other]!.file));
      const isLonger = info.heard > sounds[other]!.info.heard;
      const reversed = offsets.map((offset) => -offset);
      const overlap = isLonger ? compareSound(words, theirs, reversed) : compareSound(theirs, words, offsets);
      if (overlap) pairs.push({ ...overlap, a: isLonger ? own : other, b: isLonger ? other : own });
      await yieldOrCancel();
    }
    meter.advance(1);
    await yieldOrCancel();
  }
  return pairs;
}

async function* findSimilarSound(
  context: MatchContext,
  files: number[],
  ffmpeg?: Ffmpeg,
): AsyncGenerator<LookAlikes> {
  if (!ffmpeg) return;
  const { pool, table } = context;
  const listen = openListener(ffmpeg, context);
  const { known: sounds, body } = await gatherFacts<SoundFacts>(context, files, {
    kind: SOUND_KIND,
    stage: 'fingerprint-sound',
    width: SONGS_PER_RUN * pool.threads,
    async learn(file, path) {
      const [headers] = await pool.run('describe', toBatch(table, [file]));
      return printSound(listen, { path, size: sizeOf(table, file), headers: headers!.info });
    },
    skipAs: 'sound-not-compared',
  });
  const pairs = await checkPairs(context, sounds, body);
  yield* clustersOf(sounds, pairs, {
    kind: 'audio',
    merits: SOUND_MERITS,
    score: scoreSounds,
    toLink: toSoundLink,
  });
}

export const similarSound: Matcher = {
  level: 'similar',
  kinds: ['audio'],
  needsFfmpeg: true,
  find: findSimilarSound,
};
