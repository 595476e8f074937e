/** Which copy of a recording is best, and how the others differ. */
import { formatDuration } from '../../../../shared/format.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import { stepsBelowBest } from '../clusters.ts';
import type { Overlap } from './compare.ts';
import type { SoundFacts } from './fingerprint.ts';

/** `a` has the longer sound. */
export interface SoundPair extends Overlap {
  a: number;
  b: number;
}

export const SOUND_MERITS = [INTACT, 'complete', 'lossless', 'highest bit rate', 'the fullest tags'];

/** Seconds that an encoder may add on its own. */
const PADDING = 0.5;

const tagCount = ({ media }: SoundFacts): number => Object.keys(media.tags ?? {}).length;
/** Among lossless copies, packing well must not count against one. */
const rateOf = ({ media }: SoundFacts): number =>
  media.lossless ? 16 * (media.sampleRate ?? 44_100) * (media.channels ?? 2) : media.bitrate || 1;

function tagWord(own: SoundFacts, other: SoundFacts): string | undefined {
  const [mine, theirs] = [tagCount(own), tagCount(other)];
  if (mine !== theirs) return `${mine === 0 ? 'no' : mine < theirs ? 'fewer' : 'more'} tags`;
  const isEqual = Object.entries(own.media.tags ?? {}).every(
    ([name, value]) => other.media.tags?.[name] === value,
  );
  return isEqual ? undefined : 'other tags';
}

function differencesOf(own: SoundFacts, other: SoundFacts): string[] {
  const [mine, theirs] = [own.media, other.media];
  const longer = own.isCutOff || other.isCutOff ? 0 : own.duration - other.duration;
  const areLossy = !mine.lossless && !theirs.lossless;
  return [
    own.isCutOff ? 'cut off' : own.isDamaged && 'damaged',
    Math.abs(longer) >= PADDING && `${formatDuration(Math.abs(longer))} ${longer > 0 ? 'longer' : 'shorter'}`,
    mine.format && mine.format !== theirs.format && `saved as ${mine.format.toUpperCase()}`,
    !mine.lossless && theirs.lossless && 'lossy',
    areLossy && rateOf(own) < 0.9 * rateOf(other) && 'lower bit rate',
    areLossy && 0.9 * rateOf(own) > rateOf(other) && 'higher bit rate',
    (mine.sampleRate ?? NaN) < 0.9 * (theirs.sampleRate ?? NaN) && 'lower sample rate',
    (mine.channels ?? NaN) < (theirs.channels ?? NaN) && (mine.channels === 1 ? 'mono' : 'fewer channels'),
    tagWord(own, other),
  ].filter((word) => typeof word === 'string');
}

export function toSoundLink(sounds: SoundFacts[], { a, b, offset, length }: SoundPair): Link {
  const [long, short] = [sounds[a]!, sounds[b]!];
  const starts: Link['starts'] = [-offset, offset];
  // "Some seconds" is a larger share of a clip than of a concert.
  const mayLose = Math.max(Math.min(30, 0.1 * long.heard), Math.min(10, 0.3 * long.heard), 1);
  if (long.heard - length > mayLose && !(short.isCutOff && Math.abs(offset) <= mayLose)) {
    const span = `${formatDuration(Math.max(0, offset))} to ${formatDuration(Math.min(long.duration, offset + short.duration))}`;
    return {
      a,
      b,
      differences: [[], []],
      relation: [`holds the other, at ${span}`, `an excerpt, from ${span}`],
      starts,
    };
  }
  const isWhole = Math.abs(offset) < PADDING && Math.abs(long.duration - short.duration) < PADDING;
  return {
    a,
    b,
    level: isWhole ? 0 : 2,
    differences: [differencesOf(long, short), differencesOf(short, long)],
    starts,
  };
}

/** One score for each of `SOUND_MERITS`. */
export function scoreSounds(sounds: SoundFacts[]): number[][] {
  const steps = stepsBelowBest(sounds.map(rateOf), 0.05);
  const longest = sounds.reduce((most, { heard }) => Math.max(most, heard), 0);
  return sounds.map((sound, index) => [
    sound.isCutOff ? 2 : Number(sound.isDamaged),
    // Where a fade sinks into silence differs a little from one encoding to the next.
    Math.floor((longest - sound.heard) / 2.5),
    Number(!sound.media.lossless),
    steps[index]!,
    -tagCount(sound),
  ]);
}
