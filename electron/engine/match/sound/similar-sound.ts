/** The same recording in another encoding, and excerpts: finds the pairs, says how they differ, and ranks the copies. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import { sizeOf } from '../../files/file-table.ts';
import type { Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import {
  batchAt,
  clustersOf,
  excerptRelation,
  gatherFacts,
  isAsked,
  lengthDifference,
  stepsBelowBest,
  type Gathered,
  type Known,
  type LookAlikes,
  type MatchContext,
  type Matcher,
} from '../matcher.ts';
import { findSources, isMadeFrom, type Descent } from '../sources.ts';
import { compareSound, findSoundCandidates, type Overlap } from './compare.ts';
import { openListener, printSound, SONGS_PER_RUN, wordsOf, type SoundFacts } from './decode.ts';
import { isDecodedFrom, lacksStereo, lacksTreble, measureFidelity, type Fidelity } from './fidelity.ts';
import { sourceTest } from './source.ts';

/** `a` has the longer sound. */
interface SoundPair extends Overlap {
  a: number;
  b: number;
}

type Sound = SoundFacts & Descent & { fidelity?: Fidelity | undefined };

/** Before `holds-most`, how much of the sound is really there. After it, what the container says. */
const SOUND_MERITS = [
  INTACT,
  reason('complete'),
  reason('most-treble'),
  reason('real-stereo'),
  reason('earlier-generation'),
  reason('holds-most'),
  reason('lossless'),
  reason('highest-bit-rate'),
  reason('fullest-tags'),
];

/** Seconds that an encoder may add on its own. */
const PADDING = 0.5;

/** Near enough for their first seconds to be the same music. */
const startTogether = ({ offset }: SoundPair): boolean => Math.abs(offset) < 5;

const tagCount = ({ media }: SoundFacts): number => Object.keys(media.tags ?? {}).length;
/** Among lossless copies, packing well must not count against one. */
const rateOf = ({ media }: SoundFacts): number =>
  media.lossless ? 16 * (media.sampleRate ?? 44_100) * (media.channels ?? 2) : media.bitrate || 1;

function tagDifference(own: SoundFacts, other: SoundFacts): Reason | undefined {
  const [mine, theirs] = [tagCount(own), tagCount(other)];
  if (mine !== theirs)
    return mine === 0 ? reason('no-tags') : mine < theirs ? reason('fewer-tags') : reason('more-tags');
  const isEqual = Object.entries(own.media.tags ?? {}).every(
    ([name, value]) => other.media.tags?.[name] === value,
  );
  return isEqual ? undefined : reason('other-tags');
}

/** Below this, a codec keeps the treble only by making it up. */
const FAIR_RATE = 96_000;

/** Whether a file promises more than the other: it is lossless, or has more bits of the same codec. Codecs differ too much in where they end the treble. */
const promisesMore = (own: SoundFacts, other: SoundFacts): boolean =>
  Boolean(own.media.lossless) || (own.media.codec === other.media.codec && 0.9 * rateOf(own) > rateOf(other));

/** How a file falls short of another copy, though it promises more. */
function flawsOf(own: Sound, other: Sound): Partial<Record<'isDull' | 'isMono' | 'isDecoded', boolean>> {
  const [{ media, fidelity: ours }, theirs] = [own, other.fidelity];
  const isDecoded = isMadeFrom(own, other);
  if (!ours || !theirs) return { isDecoded };
  const isFair = rateOf(other) >= FAIR_RATE;
  const isMono = isFair && lacksStereo(ours, theirs);
  if (!promisesMore(own, other)) return { isMono, isDecoded };
  return {
    isMono,
    isDull: (isFair || (media.sampleRate ?? Infinity) <= 16_000) && lacksTreble(ours, theirs),
    isDecoded: isDecoded || (Boolean(media.lossless) && !other.media.lossless && isDecodedFrom(ours, theirs)),
  };
}

/** Only its bit rate would put it first, and it has shown no treble or stereo that the other lacks. */
function mayBeMadeFrom(own: Sound, other: Sound): boolean {
  const [ours, theirs] = [own.fidelity, other.fidelity];
  if (other.media.lossless || 0.9 * rateOf(own) <= rateOf(other) || flawsOf(own, other).isDecoded)
    return false;
  return !ours || !theirs || !(lacksTreble(theirs, ours) || lacksStereo(theirs, ours));
}

function differencesOf(own: Sound, other: Sound): Reason[] {
  const { isDull, isMono, isDecoded } = flawsOf(own, other);
  const [mine, theirs] = [own.media, other.media];
  const longer = own.isCutOff || other.isCutOff ? 0 : own.duration - other.duration;
  const areLossy = !mine.lossless && !theirs.lossless;
  return [
    own.isCutOff ? reason('cut-off') : own.isDamaged && reason('damaged'),
    Math.abs(longer) >= PADDING && lengthDifference(longer),
    !!mine.format &&
      mine.format !== theirs.format &&
      reason('saved-as', { format: mine.format.toUpperCase() }),
    !mine.lossless && theirs.lossless && reason('lossy'),
    areLossy && rateOf(own) < 0.9 * rateOf(other) && reason('lower-bit-rate'),
    areLossy && 0.9 * rateOf(own) > rateOf(other) && reason('higher-bit-rate'),
    isDecoded && reason('made-from-lossy'),
    (mine.sampleRate ?? NaN) < 0.9 * (theirs.sampleRate ?? NaN)
      ? reason('lower-sample-rate')
      : isDull && reason('less-treble'),
    (mine.channels ?? NaN) < (theirs.channels ?? NaN)
      ? reason(mine.channels === 1 ? 'mono' : 'fewer-channels')
      : isMono && reason('mono'),
    tagDifference(own, other),
  ].filter((difference) => typeof difference === 'string');
}

function toSoundLink(sounds: Sound[], { a, b, offset, length }: SoundPair): Link {
  const [long, short] = [sounds[a]!, sounds[b]!];
  const starts: Link['starts'] = [-offset, offset];
  // "Some seconds" is a larger share of a clip than of a concert.
  const mayLose = Math.max(Math.min(30, 0.1 * long.heard), Math.min(10, 0.3 * long.heard), 1);
  if (long.heard - length > mayLose && !(short.isCutOff && Math.abs(offset) <= mayLose)) {
    const relation = excerptRelation(Math.max(0, offset), Math.min(long.duration, offset + short.duration));
    return { a, b, differences: [[], []], relation, starts };
  }
  const isWhole = Math.abs(offset) < PADDING && Math.abs(long.duration - short.duration) < PADDING;
  const differences: Link['differences'] = [differencesOf(long, short), differencesOf(short, long)];
  return { a, b, level: isWhole ? 0 : 2, differences, starts };
}

/** One score for each of `SOUND_MERITS`. */
function scoreSounds(sounds: Sound[], pairs: SoundPair[]): number[][] {
  const flaws = sounds.map((): ReturnType<typeof flawsOf>[] => []);
  for (const { a, b } of pairs.filter(startTogether)) {
    flaws[a]!.push(flawsOf(sounds[a]!, sounds[b]!));
    flaws[b]!.push(flawsOf(sounds[b]!, sounds[a]!));
  }
  const steps = stepsBelowBest(sounds.map(rateOf), 0.05);
  const longest = sounds.reduce((most, { heard }) => Math.max(most, heard), 0);
  return sounds.map((sound, index) => [
    sound.isCutOff ? 2 : Number(sound.isDamaged),
    // Where a fade sinks into silence differs a little from one encoding to the next.
    Math.floor((longest - sound.heard) / 2.5),
    ...(['isDull', 'isMono', 'isDecoded'] as const).map((flaw) =>
      Number(flaws[index]!.some((found) => found[flaw])),
    ),
    0,
    Number(!sound.media.lossless),
    steps[index]!,
    -tagCount(sound),
  ]);
}

export const SOUND_KIND = 'sound 1';
const FIDELITY_KIND = 'sound fidelity 1';
const SOURCES_KIND = 'sound sources 1';
const MS_PER_YIELD = 15;

async function checkPairs(
  context: MatchContext,
  sounds: Known<SoundFacts>[],
  body: (file: number) => Uint8Array | undefined,
): Promise<SoundPair[]> {
  const { meter, control } = context;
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
      if (!isAsked(context, file, sounds[other]!.file)) continue;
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

function gatherPrints(context: MatchContext, files: number[], ffmpeg: Ffmpeg): Promise<Gathered<SoundFacts>> {
  const { pool, table } = context;
  const listen = openListener(ffmpeg, context);
  return gatherFacts<SoundFacts>(context, files, {
    kind: SOUND_KIND,
    stage: 'fingerprint-sound',
    width: SONGS_PER_RUN * pool.threads,
    async learn(file, path) {
      const [headers] = await pool.run('describe', batchAt(table, file, path));
      return printSound(listen, { path, size: sizeOf(table, file), headers: headers!.info });
    },
    skipAs: 'sound-not-compared',
  });
}

async function* findSimilarSound(
  context: MatchContext,
  files: number[],
  ffmpeg?: Ffmpeg,
): AsyncGenerator<LookAlikes> {
  if (!ffmpeg) return;
  const { pool } = context;
  const { known: sounds, body } = await gatherPrints(context, files, ffmpeg);
  const pairs = await checkPairs(context, sounds, body);
  const doubtful = pairs
    .filter(startTogether)
    .map(({ a, b }) => [sounds[a]!, sounds[b]!] as const)
    .filter(([a, b]) => promisesMore(a.info, b.info) || promisesMore(b.info, a.info))
    .flatMap((both) => both.map(({ file }) => file));
  const { known: measured } = await gatherFacts(context, [...new Set(doubtful)], {
    kind: FIDELITY_KIND,
    stage: 'compare-sound',
    width: pool.threads,
    learn: (_, path) => measureFidelity(ffmpeg, path, context.control),
  });
  const fidelities = new Map(measured.map(({ file, info }) => [file, info]));
  const heard = sounds.map((sound): Known<Sound> => ({
    ...sound,
    info: { ...sound.info, file: sound.file, fidelity: fidelities.get(sound.file) },
  }));
  const suspicions = pairs.filter(startTogether).flatMap(({ a, b, offset }) => {
    const [long, short] = [heard[a]!.info, heard[b]!.info];
    const [own, other, late] = rateOf(long) > rateOf(short) ? [long, short, offset] : [short, long, -offset];
    return mayBeMadeFrom(own, other)
      ? { file: own.file, source: other.file, bitrate: rateOf(other), late }
      : [];
  });
  const sources = await findSources(context, suspicions, {
    kind: SOURCES_KIND,
    stage: 'compare-sound',
    width: pool.threads,
    open: (path) => sourceTest(ffmpeg, path, context.control),
  });
  for (const { file, info } of heard) info.sources = sources.get(file);
  yield* clustersOf(heard, pairs, {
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
  prepare: async (context, files, ffmpeg) => ffmpeg && gatherPrints(context, files, ffmpeg),
};
