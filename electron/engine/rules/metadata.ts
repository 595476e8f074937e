/** Joins what a file's sources say, and finds what one file says that another does not. */
import type { Metadata } from '../../../shared/metadata.ts';
import type { Use } from '../../../shared/scan.ts';
import { isXmpName } from '../files/companions.ts';

/** Two files can disagree on these. Of the other facts, one can only have more than the other. */
const DISPUTABLE = ['taken', 'place'] as const;
export type Disputable = (typeof DISPUTABLE)[number];
const LISTS = ['keywords', 'people', 'albums'] as const;

/** All that is said of one file. */
export interface Statement {
  says?: Metadata | undefined;
  /** Dates and places that a more trusted source overrules. */
  overruled?: Metadata[] | undefined;
}

const QUARTER_HOUR = 900;
const WIDEST_ZONE = 14 * 3600;
/** Some formats hold even seconds only. */
const SECONDS_APART = 2;
/** About 50 metres: more than a program that rounds to seconds of arc moves a place. */
const DEGREES_APART = 0.0005;

const localPart = (taken: string): string => taken.slice(0, 19);
const localSeconds = (taken: string): number => Date.parse(`${localPart(taken)}Z`) / 1000;
const hasZone = (taken: string): boolean => taken.length > 19;
/** Exports and films give UTC, and do not know where the camera was. */
const isUtc = (taken: string): boolean => taken.endsWith('Z');

function isSameMoment(a: string, b: string): boolean {
  if (localPart(a).startsWith(localPart(b)) || localPart(b).startsWith(localPart(a))) return true;
  const apart = Math.abs(localSeconds(a) - localSeconds(b));
  if (isUtc(a) || isUtc(b))
    return (
      apart <= WIDEST_ZONE + SECONDS_APART && (apart + SECONDS_APART) % QUARTER_HOUR <= 2 * SECONDS_APART
    );
  const instants = hasZone(a) && hasZone(b) ? Math.abs(Date.parse(a) - Date.parse(b)) / 1000 : Infinity;
  return Math.min(apart, instants) <= SECONDS_APART;
}

/** Whether `a` says more of the same moment than `b`: the time of a day, or the zone of a time. */
const isFuller = (a: string, b: string): boolean => a !== b && a.startsWith(b) && !isUtc(a);

export function valueOf(
  field: Disputable,
  { taken, latitude, longitude }: Metadata = {},
): Metadata | undefined {
  if (field === 'taken') return taken === undefined ? undefined : { taken };
  return latitude === undefined || longitude === undefined ? undefined : { latitude, longitude };
}

/** Both have that field. */
function agree(field: Disputable, a: Metadata, b: Metadata): boolean {
  if (field === 'taken') return isSameMoment(a.taken!, b.taken!);
  return (
    Math.max(Math.abs(a.latitude! - b.latitude!), Math.abs(a.longitude! - b.longitude!)) <= DEGREES_APART
  );
}

const valuesOf = (field: Disputable, { says, overruled = [] }: Statement): Metadata[] =>
  [says, ...overruled].flatMap((one) => valueOf(field, one) ?? []);

const linesOf = (caption = ''): string[] => caption.split(/\r?\n/).filter(Boolean);
export const isEmpty = (metadata: Metadata = {}): boolean => Object.keys(metadata).length === 0;

/** What `own` has beyond `other`, but for a date or a place that `other` has too. */
function beyond(own: Metadata, other: Metadata): Metadata {
  const more: Metadata = {};
  for (const field of DISPUTABLE) if (!valueOf(field, other)) Object.assign(more, valueOf(field, own));
  if (own.taken && other.taken && isFuller(own.taken, other.taken)) more.taken = own.taken;
  if ((own.rating ?? 0) > (other.rating ?? 0)) more.rating = own.rating;
  const known = new Set(linesOf(other.caption));
  const lines = linesOf(own.caption).filter((line) => !known.has(line));
  if (lines.length > 0) more.caption = other.caption ? lines.join('\n') : own.caption;
  for (const list of LISTS) {
    const present = new Set(other[list]);
    const items = own[list]?.filter((item) => !present.has(item)) ?? [];
    if (items.length > 0) more[list] = items;
  }
  return more;
}

/** Lists are united, captions joined, and the highest rating wins. Of dates and places, the first source's count. */
export function combine(sources: (Metadata | undefined)[]): Statement {
  const says: Metadata = {};
  const overruled: Metadata[] = [];
  for (const source of sources) {
    if (!source) continue;
    for (const field of DISPUTABLE) {
      const [value, known] = [valueOf(field, source), valuesOf(field, { says, overruled })];
      if (value && known.length > 0 && !known.some((other) => agree(field, value, other)))
        overruled.push(value);
    }
    // The camera's clock is what people remember, and never gives way to UTC.
    if (says.taken && source.taken && isUtc(says.taken) && source.taken.length >= 19 && !isUtc(source.taken))
      says.taken = isSameMoment(says.taken, source.taken) ? source.taken : says.taken;
    const more = beyond(source, says);
    if (more.caption && says.caption) more.caption = `${says.caption}\n${more.caption}`;
    for (const list of LISTS) if (more[list]) more[list] = [...(says[list] ?? []), ...more[list]];
    Object.assign(says, more);
  }
  return { ...(!isEmpty(says) && { says }), ...(overruled.length > 0 && { overruled }) };
}

export interface Conflict {
  field: Disputable;
  own: Metadata;
  other: Metadata;
}

/** What the copy says and the keeper does not: `facts` can be added to the keeper's, and `conflicts` cannot. */
export function saidAlone(copy: Statement, keeper: Statement): { facts: Metadata; conflicts: Conflict[] } {
  const facts = beyond(copy.says ?? {}, keeper.says ?? {});
  const conflicts = DISPUTABLE.flatMap((field) => {
    const known = valuesOf(field, keeper);
    if (known.length === 0) known.push(...valuesOf(field, { says: facts }));
    return valuesOf(field, copy)
      .filter((own) => !known.some((other) => agree(field, own, other)))
      .map((own) => ({ field, own, other: known[0]! }));
  });
  return { facts, conflicts };
}

/** The fields on which these files disagree. No keeper is given such a value: that would be a guess. */
export function contestedAmong(files: Statement[]): Disputable[] {
  return DISPUTABLE.filter((field) => {
    const [first, ...others] = files.flatMap(({ says }) => valueOf(field, says) ?? []);
    return first !== undefined && others.some((other) => !agree(field, first, other));
  });
}

/** Each of the date, the place, the stars and the caption counts once, as does each keyword, person and album. */
export function factCount({ taken, latitude, rating, caption, ...lists }: Metadata = {}): number {
  const single = [taken, latitude, rating, caption].filter((value) => value !== undefined).length;
  return LISTS.reduce((count, list) => count + (lists[list]?.length ?? 0), single);
}

/** Milliseconds by the camera's clock, to sort by. */
export const takenTime = ({ taken }: Metadata = {}): number | undefined =>
  taken === undefined ? undefined : Date.parse(taken.length > 10 ? `${localPart(taken)}Z` : taken);

export interface Sources {
  embedded: Metadata | undefined;
  sidecars: { name: string; says: Metadata }[];
  catalogs: Metadata | undefined;
  usedBy: Use[] | undefined;
}

/** What the owner corrected comes before what the camera wrote, and that before what an export guessed. */
export function statementOf({ embedded, sidecars, catalogs, usedBy = [] }: Sources): Statement {
  const of = (isXmp: boolean): Metadata[] =>
    sidecars.filter(({ name }) => isXmpName(name) === isXmp).map(({ says }) => says);
  const albums = usedBy.flatMap(({ app, says }) => (app === 'album' && says ? [{ albums: [says] }] : []));
  const sources: (Metadata | undefined)[] = [...of(true), catalogs, embedded, ...of(false), ...albums];
  // Stars that were taken away in a sidecar stay away.
  const rating = sources.find((source) => source?.rating)?.rating;
  return combine(sources.map((source) => (source?.rating ? { ...source, rating } : source)));
}

/** What to write to a keeper's sidecar. Programs read a list or a caption there in place of the file's own, so it has that too. */
export function toWrite(facts: Metadata, keeper: Metadata = {}): Metadata {
  const all = combine([keeper, facts]).says ?? {};
  const joined = (['caption', ...LISTS] as const).flatMap((name) => (facts[name] ? [[name, all[name]]] : []));
  return { ...facts, ...Object.fromEntries(joined) };
}

/** Whether `says` has all these facts. */
export function saysAll(says: Metadata, facts: Metadata): boolean {
  const left = saidAlone({ says: facts }, { says });
  return isEmpty(left.facts) && left.conflicts.length === 0;
}
