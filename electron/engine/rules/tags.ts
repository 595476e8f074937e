/** What a copy's tags have that the keeper's lack. */
import { reason, type Reason } from '../../../shared/reason.ts';
import type { GroupFile } from '../../../shared/scan.ts';
import { PRESENTATION, type Tag } from '../formats/tags.ts';
import { allOf } from './losses.ts';

const MOST_DIFFERENCES = 40;
const MOST_NAMED = 6;
const MOST_VALUES = 3;

/** More than containers' rounding and a codec's delay, and less than a frame lasts. */
const TOLERANCE_MS = 12;

const presentationOf = (name: string): string | undefined =>
  PRESENTATION.find((start) => name.startsWith(start));

/** First what changes how the file looks, then what people typed or would miss, and last the tags that have only a number. */
function weightOf(name: string): number {
  if (presentationOf(name)) return 0;
  if (
    /^(GPS l|Date taken|Title|Artist|Description|Caption|Comment|Keywords|Rating|People|Album|Headline|City|Colour label|Rejected|Creator|Copyright|Cover|Data after|Extra)/.test(
      name,
    )
  )
    return 1;
  return name.startsWith('Other ') ? 3 : 2;
}

const namesOf = (tags: Tag[]): string[] =>
  [...new Set(tags.map(({ name }) => name))].sort((a, b) => weightOf(a) - weightOf(b));

const isOnTime = ({ times: own = [] }: Tag, { times: other = [] }: Tag): boolean =>
  own.length === other.length && own.every((time, index) => Math.abs(time - other[index]!) <= TOLERANCE_MS);

function lackedBy(keeper: Tag[], own: Tag[]): Tag[] {
  const kept = new Set(keeper.map(({ digest }) => digest));
  const tracks = new Set(keeper.map(({ track }) => track));
  const hasMakerNote = keeper.some(({ name }) => name === 'Maker note');
  return own.filter((tag) => {
    // A tag editor moves a camera's own data about. With the same picture, it is still the same data.
    if (hasMakerNote && /^(Maker note|Unlisted EXIF data)$/.test(tag.name)) return false;
    // An editor writes "uncalibrated" where it has to make EXIF.
    if (tag.name === 'Colour space' && tag.shown === '65535') return false;
    // A track that only one file has is a tag itself.
    if (tag.track && !tracks.has(tag.track)) return false;
    return tag.times
      ? !keeper.some((other) => other.digest === tag.digest && isOnTime(tag, other))
      : !kept.has(tag.digest);
  });
}

export const matters = ({ role }: Tag): boolean => role !== 'noise';

/** The copy's tags that the keeper lacks, and those of the keeper that make it look or play differently. */
export function tagsAtStake(own: Tag[], keeper: Tag[]): Tag[] {
  return [
    ...lackedBy(keeper, own).filter(matters),
    ...lackedBy(own, keeper).filter(({ name }) => presentationOf(name)),
  ];
}

function valuesOf(tags: Tag[], changed: Tag[], name: string): string | null {
  const values = [
    ...new Set([...changed, ...tags].filter((tag) => tag.name === name).map(({ shown }) => shown)),
  ];
  return values.length === 0
    ? null
    : values.slice(0, MOST_VALUES).join('; ') + (values.length > MOST_VALUES ? '; …' : '');
}

/** Dates, places, stars and the like are shown here, and weighed as metadata: the keeper may have them in another form. */
export function compareTags(
  own: Tag[],
  keeper: Tag[],
): Pick<GroupFile, 'keep' | 'tagDifferences'> & { reason: Reason; differences: Reason[] } {
  const [lost, missing] = [lackedBy(keeper, own), lackedBy(own, keeper)];
  const atStake = namesOf(tagsAtStake(own, keeper).filter(({ role }) => role !== 'fact'));
  const names = namesOf([...lost, ...missing].filter(matters));
  const looks = [...new Set(atStake.flatMap((name) => presentationOf(name) ?? []))].map((name) =>
    reason('other-presentation', { tag: name.toLowerCase() }),
  );
  const lostNames = atStake.filter((name) => !presentationOf(name));
  const [tags, more] = [lostNames.slice(0, MOST_NAMED).join(', '), lostNames.length - MOST_NAMED];
  const reasons: Reason[] = [];
  if (looks.length > 0) reasons.push(reason('presents-differently', { reasons: looks }));
  if (more > 0) reasons.push(reason('loses-many-tags', { tags, more }));
  else if (lostNames.length > 0) reasons.push(reason('loses-tags', { tags }));
  const summary =
    looks.length > 0 || (lost.length > 0 && missing.length > 0)
      ? reason('other-tags')
      : lost.length > 0
        ? reason('more-tags')
        : missing.length > 0
          ? reason('fewer-tags')
          : reason('same-tags');
  return {
    keep: atStake.length > 0,
    reason: allOf(reasons) ?? reason(lost.some(matters) ? 'same-content' : 'keeper-has-all-tags'),
    differences: [summary, ...looks],
    // What would be lost comes first, so that the cap never hides it.
    tagDifferences: [...new Set([...atStake, ...names])]
      .slice(0, MOST_DIFFERENCES)
      .map((tag) => ({ tag, own: valuesOf(own, lost, tag), first: valuesOf(keeper, missing, tag) })),
  };
}
