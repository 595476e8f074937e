import { formatBytes, formatDuration } from '../../../../shared/format.ts';
import { message, type PlainCode } from '../../../../shared/messages/message.ts';
import { word } from '../../../../shared/messages/word.ts';
import { holdingTexts, METADATA_LABELS, type MetadataField } from '../../../../shared/metadata-wording.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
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
    return { label: sentence(visibleText(word(tag))), values: [of(pair[0]), of(pair[1])] };
  });
}

/** Title, artist and the like, where the scan did not compare the tags itself. */
function ownTagRows([one, other]: [GroupFile, GroupFile]): FactRow[] {
  if (one.tagDifferences || other.tagDifferences) return [];
  return Object.keys({ ...one.media.tags, ...other.media.tags }).map((tag) => ({
    label: sentence(visibleText(word(tag))),
    values: [visibleText(one.media.tags?.[tag] ?? ''), visibleText(other.media.tags?.[tag] ?? '')],
  }));
}

type Fact = [label: PlainCode, of: (file: GroupFile) => string];

const FACTS: Fact[] = [
  ['fact.loses', ({ loses = [] }) => sentence(visibleText(loses.map(({ text }) => word(text)).join('; ')))],
  ...(Object.keys(METADATA_LABELS) as MetadataField[]).map((field): Fact => [
    METADATA_LABELS[field],
    ({ metadata }) => fieldText(metadata, field),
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

export function factRows(one: GroupFile, other: GroupFile): { differing: FactRow[]; same: FactRow[] } {
  const rows = [
    ...FACTS.map(([label, of]): FactRow => ({ label: message(label), values: [of(one), of(other)] })),
    ...tagRows([one, other]),
    ...ownTagRows([one, other]),
  ];
  return {
    differing: rows.filter(({ values: [a, b] }) => a !== b),
    same: rows.filter(({ values: [a, b] }) => a === b && a !== ''),
  };
}
