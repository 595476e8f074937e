/** The part of `lossesOf` that weighs what two files say and hold. */
import { basename } from 'node:path';
import { dateText, placeText, type Holdings, type Metadata } from '../../../shared/metadata.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Loss } from '../../../shared/scan.ts';
import { isEditName } from '../files/companions.ts';
import type { Note } from '../formats/metadata/notes.ts';
import { saidAlone, type Conflict, type Disputable, type Statement } from './metadata.ts';

/** What a file says and holds. */
export interface Content extends Statement {
  /** Left out among exact copies, which hold the same. */
  holds?: Holdings | undefined;
  /** Among look-alikes: its title, creator and the like. Other groups compare their tags. */
  notes?: Note[] | undefined;
  /** Cut off, corrupt, or not wholly decodable. */
  damaged?: boolean | undefined;
  /** Why its own metadata could not be read. */
  unread?: Reason | undefined;
  /** The fields on which the files of its group disagree. */
  contested?: Disputable[] | undefined;
  /** Nothing can be carried to it: no sidecar can be written, or no program would read one. */
  noSidecar?: boolean | undefined;
  /** Among look-alikes: how many grades of quality are above its own. */
  quality?: number | undefined;
  /** Among look-alikes: the differences from the group's first file that someone made on purpose. */
  edits?: Reason[] | undefined;
}

const MOST_NAMED = 5;
const LONGEST_CAPTION = 80;

const listed = (items: string[]): { count: number; names: string } => ({
  count: items.length,
  names: items.slice(0, MOST_NAMED).join(', ') + (items.length > MOST_NAMED ? ', …' : ''),
});

function shortened(caption: string): string {
  const letters = [...caption.replace(/\s+/g, ' ')];
  return letters.length > LONGEST_CAPTION
    ? `${letters.slice(0, LONGEST_CAPTION).join('')}…`
    : letters.join('');
}

function factTexts(facts: Metadata): [Loss['code'], Reason | false | undefined][] {
  const { taken, latitude, rating, caption, keywords, people, albums } = facts;
  return [
    ['taken', taken !== undefined && reason('alone-has-date', { date: dateText(taken) })],
    ['place', latitude !== undefined && reason('alone-has-place', { place: placeText(facts) })],
    ['rating', rating !== undefined && reason('alone-has-stars', { count: rating })],
    ['caption', caption !== undefined && reason('alone-has-caption', { caption: shortened(caption) })],
    ['keywords', keywords && reason('alone-has-keywords', listed(keywords))],
    ['people', people && reason('alone-names-people', { names: listed(people).names })],
    ['albums', albums && reason('alone-in-albums', listed(albums))],
  ];
}

const conflictText = ({ field, own, other }: Conflict): Reason =>
  field === 'taken'
    ? reason('dates-conflict', { own: dateText(own.taken!), other: dateText(other.taken!) })
    : reason('places-conflict', { own: placeText(own), other: placeText(other) });

/** `named` are albums whose loss is told elsewhere. */
export function metadataLosses(copy: Content, keeper: Content, named: (string | undefined)[] = []): Loss[] {
  if (copy.unread)
    return [{ code: 'tags', text: reason('metadata-unread', { reason: copy.unread }), carried: false }];
  if (!copy.says) return [];
  const { facts, conflicts } = saidAlone(copy, keeper);
  const albums = facts.albums?.filter((album) => !named.includes(album));
  const losses = factTexts({ ...facts, albums: albums?.length ? albums : undefined }).flatMap(
    ([code, text]): Loss[] => {
      if (!text) return [];
      const isContested = copy.contested?.some((field) => field === code);
      return isContested
        ? [{ code, text: reason('copies-disagree', { reason: text }), carried: false }]
        : [{ code, text, carried: !keeper.noSidecar }];
    },
  );
  return [
    ...losses,
    ...conflicts.map((one) => ({ code: one.field, text: conflictText(one), carried: false })),
  ];
}

const HOLDINGS: Record<keyof Holdings, [Loss['code'], (count: number) => Reason]> = {
  gainMap: ['gain-map', () => reason('alone-has-gain-map')],
  depth: ['depth', () => reason('alone-has-depth')],
  motion: ['motion', () => reason('alone-has-motion')],
  hdr: ['hdr', () => reason('alone-has-hdr')],
  transparency: ['transparency', () => reason('alone-has-transparency')],
  bits: ['bit-depth', (count) => reason('has-more-bits', { count })],
  frames: ['frames', (count) => reason('has-more-frames', { count })],
  pages: ['pages', (count) => reason('has-more-pages', { count })],
  soundTracks: ['tracks', (count) => reason('has-more-sound-tracks', { count })],
  subtitles: ['tracks', (count) => reason('has-more-subtitles', { count })],
  channels: ['channels', (count) => reason('has-more-channels', { count })],
};

/** Those in which `own` has more than `other`. */
export const heldAlone = (own: Holdings = {}, other: Holdings = {}): (keyof Holdings)[] =>
  (Object.keys(own) as (keyof Holdings)[]).filter(
    (name) => Number(own[name] ?? 0) > Number(other[name] ?? 0),
  );

function noteLosses(notes: Note[] = [], kept: Note[] = []): Loss[] {
  const lost = notes.filter(([name, text]) => !kept.some((note) => note[0] === name && note[1] === text));
  const tags = [...new Set(lost.map(([name]) => name))].join(', ');
  return tags ? [{ code: 'tags', text: reason('alone-has-tags', { tags }), carried: false }] : [];
}

export function holdingLosses({ holds, notes }: Content, keeper: Content): Loss[] {
  const held = heldAlone(holds, keeper.holds).map((name): Loss => {
    const [code, text] = HOLDINGS[name];
    return { code, text: text(Number(holds?.[name])), carried: false };
  });
  return [...held, ...noteLosses(notes, keeper.notes)];
}

/** Between look-alikes. An edit is a version to keep, and so is what it was made from. */
export function versionLosses(
  [path, copy]: [string, Content],
  [keeperPath, keeper]: [string, Content],
): Loss[] {
  if (copy.quality === undefined || keeper.quality === undefined) return [];
  const named = Number(isEditName(basename(path))) - Number(isEditName(basename(keeperPath)));
  const lose = (code: Loss['code'], text: Reason): Loss[] => [{ code, text, carried: false }];
  if (copy.damaged && keeper.damaged) return lose('detail', reason('both-damaged'));
  // What a damaged file lacks is no edit.
  if (copy.damaged && named <= 0)
    return copy.quality < keeper.quality ? lose('detail', reason('damaged-but-better')) : [];
  if (named < 0 || (keeper.edits && !copy.edits && named === 0))
    return lose('edit', reason('keeper-is-edit'));
  if (copy.edits || keeper.edits || named > 0) return lose('edit', reason('is-edit'));
  return copy.quality < keeper.quality ? lose('detail', reason('better-than-keeper')) : [];
}
