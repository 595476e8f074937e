/** Lays the files of a group on one clock: that of the file which the scan ranked first. */
import type { GroupFile } from '../../../../shared/scan.ts';

type Timed = Pick<GroupFile, 'startsAt' | 'media'>;

export interface Span {
  from: number;
  to: number;
}

const FRAMES = 6;

export function spanOf({ startsAt = 0, media }: Timed): Span {
  return { from: startsAt, to: startsAt + (media.duration ?? 0) };
}

/** From the first start to the last end. */
export function wholeSpan(files: Timed[]): Span {
  const spans = files.map(spanOf);
  return { from: Math.min(...spans.map(({ from }) => from)), to: Math.max(...spans.map(({ to }) => to)) };
}

/** The stretch that they all have, if there is one. A file of unknown length is taken to have it. */
function sharedSpan(files: Timed[]): Span | null {
  const spans = files.filter(({ media }) => media.duration).map(spanOf);
  const from = Math.max(...spans.map((span) => span.from));
  const to = Math.min(...spans.map((span) => span.to));
  return spans.length > 0 && from < to ? { from, to } : null;
}

/** Films open on black, so their players wait at the first frame of the filmstrip. */
export function firstPosition([one, other]: [Timed, Timed]): number {
  const frame = one.media.kind === 'video' ? momentsOf(one, [other])[0] : undefined;
  return frame ?? sharedSpan([one, other])?.from ?? 0;
}

/** For a file's filmstrip: the same moments as for the others, or its own where they share none. */
export function momentsOf(file: Timed, others: Timed[]): number[] {
  const { from, to } = sharedSpan([file, ...others]) ?? spanOf(file);
  if (from === to) return [];
  return Array.from({ length: FRAMES }, (_, at) => from + ((at + 0.5) * (to - from)) / FRAMES);
}
