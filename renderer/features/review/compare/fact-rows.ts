import { formatBytes, formatDuration } from '../../../../shared/format.ts';
import { message, type PlainCode } from '../../../../shared/messages/message.ts';
import { tagName, word } from '../../../../shared/messages/word.ts';
import {
  holdingTexts,
  METADATA_LABELS,
  metadataText,
  type MetadataField,
} from '../../../../shared/metadata-wording.ts';
import type { GroupFile, Loss } from '../../../../shared/scan.ts';
import { bitRateText, channelsText, sampleRateText, tracksText } from '../../../ui/text/encoding.ts';
import { dateText, extentText, sentence } from '../../../ui/text/labels.ts';
import { fieldText } from '../../../ui/text/metadata.ts';
import { nameOf, parentFolders, visibleText } from '../../../ui/text/path-parts.ts';

interface FactRow {
  label: string;
  /** '' where the file has none. */
  values: [string, string];
}

/** Each file lists only the tags in which it differs from the first of its group; in the rest it equals that one. */
function tagRows(pair: [GroupFile, GroupFile]): FactRow[] {
  const firsts = new Map(
    pair.flatMap((file) => file.tagDifferences ?? []).map(({ tag, first }) => [tag, first]),
  );
  return [...firsts].map(([tag, first]) => {
    const of = (file: GroupFile): string => {
      const difference = file.tagDifferences?.find((one) => one.tag === tag);
      return visibleText((difference ? difference.own : first) ?? '');
    };
    return { label: sentence(visibleText(tagName(word(tag)))), values: [of(pair[0]), of(pair[1])] };
  });
}

/** Title, artist and the like, where the scan did not compare the tags itself. */
function ownTagRows([one, other]: [GroupFile, GroupFile]): FactRow[] {
  if (one.tagDifferences || other.tagDifferences) return [];
  return Object.keys({ ...one.media.tags, ...other.media.tags }).map((tag) => ({
    label: sentence(visibleText(tagName(word(tag)))),
    values: [visibleText(one.media.tags?.[tag] ?? ''), visibleText(other.media.tags?.[tag] ?? '')],
  }));
}

/** Shots of a burst are seconds apart, which the usual way to show a time leaves out. */
function metadataValue(
  { metadata }: GroupFile,
  { metadata: beside }: GroupFile,
  field: MetadataField,
): string {
  const text = fieldText(metadata, field);
  const hidesDifference =
    field === 'taken' && metadata?.taken !== beside?.taken && text === fieldText(beside, field);
  return hidesDifference ? (metadataText(metadata, field) ?? '') : text;
}

type Fact = [label: PlainCode, of: (file: GroupFile, beside: GroupFile) => string];

const FACTS: Fact[] = [
  ...(Object.keys(METADATA_LABELS) as MetadataField[]).map((field): Fact => [
    METADATA_LABELS[field],
    (file, beside) => metadataValue(file, beside, field),
  ]),
  ['metadata.holds', ({ holds }) => sentence(holdingTexts(holds).join(', '))],
  ['fact.dimensions', ({ media }) => extentText({ ...media, duration: undefined })],
  ['fact.length', ({ media }) => (media.duration ? formatDuration(media.duration) : '')],
  ['fact.size', ({ size }) => formatBytes(size)],
  ['fact.format', ({ media }) => media.format?.toUpperCase() ?? ''],
  ['fact.codec', ({ media }) => visibleText(media.codec ?? '')],
  ['fact.bit-rate', ({ media }) => bitRateText(media)],
  ['fact.sound-tracks', ({ media }) => tracksText(media.soundTracks)],
  ['fact.subtitles', ({ media }) => tracksText(media.subtitles)],
  ['fact.sample-rate', ({ media }) => sampleRateText(media)],
  ['fact.channels', ({ media }) => sentence(channelsText(media))],
  ['fact.name', ({ path }) => nameOf(path)],
  ['fact.folder', ({ path }) => visibleText(parentFolders(path, [])[0] ?? '')],
  ['fact.modified', ({ modified }) => dateText(modified)],
  ['fact.companions', ({ companions }) => companions.map(visibleText).join(', ')],
  ['fact.problem', ({ media }) => visibleText(word(media.problem ?? ''))],
];

const isField = (code: string): code is MetadataField => code in METADATA_LABELS;

/** A fact that is carried is only named, since its value has a row of its own. */
const lossText = ({ code, text, carried }: Loss): string =>
  carried && isField(code) ? message(METADATA_LABELS[code]) : sentence(visibleText(word(text)));

/** What would go with each file, and what a clean-up hands to the keeper first. Neither is ever just "the same". */
export function lossRows(one: GroupFile, other: GroupFile): (FactRow & { carried: boolean })[] {
  return [false, true].flatMap((carried) => {
    const of = ({ loses = [] }: GroupFile): string =>
      loses
        .filter((loss) => loss.carried === carried)
        .map(lossText)
        .join(' · ');
    const values: FactRow['values'] = [of(one), of(other)];
    const label = message(carried ? 'compare.carried' : 'fact.loses');
    return values.some(Boolean) ? [{ label, values, carried }] : [];
  });
}

export function factRows(one: GroupFile, other: GroupFile): { differing: FactRow[]; same: FactRow[] } {
  const rows = [
    ...FACTS.map(([label, of]): FactRow => ({
      label: message(label),
      values: [of(one, other), of(other, one)],
    })),
    ...tagRows([one, other]),
    ...ownTagRows([one, other]),
  ];
  const differing = rows.filter(({ values: [a, b] }) => a !== b);
  return {
    // Stars, captions and the like are tags too.
    differing: differing.filter((row) => differing.find(({ label }) => label === row.label) === row),
    same: rows.filter(({ values: [a, b] }) => a === b && a !== ''),
  };
}
