/** The words that reports for people share. */
import { archiveLine } from '../../../shared/archive-wording.ts';
import { formatBytes, formatDuration, listOf } from '../../../shared/format.ts';
import type { MediaInfo } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { tagName, word } from '../../../shared/messages/word.ts';
import { metadataLine } from '../../../shared/metadata-wording.ts';
import {
  MATCHES,
  STRICTNESS,
  type Group,
  type GroupFile,
  type Match,
  type Scan,
  type ScanResult,
  type ScanSummary,
  type Skip,
} from '../../../shared/scan.ts';
import { localTime, visible } from '../base/text.ts';

/** The roots, then the protected folders that were compared with them. */
export function scannedFolders({ options: { roots, protect } }: Scan): string {
  return [
    ...roots.filter((root) => !protect.includes(root)),
    ...protect.map((folder) => message('report.protected-folder', { folder })),
  ].join(', ');
}

/** Null for a complete scan. */
export function incompleteNote({ state, error }: Scan): string | null {
  if (state === 'done') return null;
  const why = error ? ` (${word(error)})` : '';
  return message(`report.incomplete.${state}`, { cause: why });
}

export function groupTitle(group: Group): string {
  return message(`report.group.${group.match}`, { count: group.fileCount });
}

export function verdictOf(file: GroupFile): 'protected' | 'keep' | 'remove' {
  if (file.protected) return 'protected';
  return file.keep ? 'keep' : 'remove';
}

/** ["JPEG", "4032 × 3024"] */
function mediaFacts({ format, width, height, duration }: MediaInfo): string[] {
  const facts = format ? [format.toUpperCase()] : [];
  if (width && height) facts.push(`${width} × ${height}`);
  if (duration) facts.push(formatDuration(duration));
  return facts;
}

/** What is true of every file of the group, to be said once. */
export function groupFacts({ match, files: [first] }: Group): string[] {
  return match === 'identical' && first
    ? [message('report.size-each', { size: first.size }), ...mediaFacts(first.media)]
    : [];
}

/** What `groupFacts` has not said. */
export function fileFacts(group: Group, file: GroupFile): string[] {
  const facts = group.match === 'identical' ? [] : [formatBytes(file.size), ...mediaFacts(file.media)];
  facts.push(localTime(file.modified));
  if (file.links > 1) facts.push(message('report.hard-links', { count: file.links }));
  if (file.companions.length > 0)
    facts.push(message('report.companions', { names: listOf(file.companions) }));
  const why = word(file.reason);
  if (why) facts.push(why);
  facts.push(...(file.differences ?? []).map(word).filter((difference) => !why.includes(difference)));
  if (file.best) facts.push(message('report.best-shot'));
  if (file.givesPlace) facts.push(message('report.gives-place'));
  return facts;
}

const LONGEST_VALUE = 80;

function quoted(value: string): string {
  const letters = [...value];
  return `"${letters.length > LONGEST_VALUE ? `${letters.slice(0, LONGEST_VALUE).join('')}…` : value}"`;
}

/** Each tag in which the file differs from the one that the scan ranked first. */
export function tagChanges({ tagDifferences = [] }: GroupFile): string[] {
  return tagDifferences.map(({ tag: name, own, first }) => {
    const tag = tagName(name);
    if (own === null)
      return message('report.lacks-tag', { tag: first === null ? tag : `${tag} ${quoted(first)}` });
    return first === null
      ? message('report.adds-tag', { tag, value: quoted(own) })
      : message('report.tag-differs', { tag, value: quoted(own), other: quoted(first) });
  });
}

/** The lines below a file: what it says, unless the keeper says the same, and the tags in which it differs. */
export function detailLines({ files: [keeper] }: Group, file: GroupFile): string[] {
  const line = metadataLine(file.metadata);
  const isNew = line !== '' && (file === keeper || line !== metadataLine(keeper?.metadata));
  return [...(isNew ? [line] : []), ...tagChanges(file)];
}

/** What keeping only the best would free. That leaves a copy with which something would be lost. */
function extraBytes({ files }: Group): number {
  const stays = (file: GroupFile): boolean =>
    file.protected || (file.keep && file.loses?.some(({ carried }) => !carried) === true);
  return files.slice(1).reduce((sum, file) => sum + (stays(file) || file.links > 1 ? 0 : file.size), 0);
}

/** An amount, which may be empty, and the words after it. */
export function savingOf(group: Group): [amount: string, words: string] {
  if (group.match === 'identical' || group.markedFiles > 0)
    return [formatBytes(group.reclaimableBytes), message('report.to-free')];
  const extra = group.match === 'similar' ? extraBytes(group) : 0;
  return extra > 0
    ? [formatBytes(extra), message('report.to-free-by-best')]
    : ['', message('report.nothing-marked')];
}

export const savingText = (group: Group): string => savingOf(group).join(' ').trim();

/** A line for each archive, or the note that they were not opened. */
export function archiveNotes({
  archives = [],
  archivesNotOpened,
}: Pick<ScanSummary, 'archives' | 'archivesNotOpened'>): string[] {
  if (archivesNotOpened) return [message('archives-not-opened', { count: archivesNotOpened })];
  return archives.map((tally) => message('archive.line', { path: tally.path, text: archiveLine(tally) }));
}

/** What was counted and not compared, or null if there was nothing of the kind. */
export function notComparedNote({
  emptyFiles,
  notMedia,
  excluded,
  skipped,
  dismissedGroups = 0,
}: ScanSummary): string | null {
  const parts = [
    emptyFiles > 0 && message('report.empty-files', { count: emptyFiles }),
    notMedia > 0 && message('report.not-media', { count: notMedia }),
    excluded > 0 && message('report.excluded', { count: excluded }),
    skipped > 0 && message('report.skipped', { count: skipped }),
    dismissedGroups > 0 && message('report.dismissed', { count: dismissedGroups }),
  ].filter(Boolean);
  return parts.length > 0 ? message('report.not-compared', { parts: parts.join(', ') }) : null;
}

export function withoutFfmpegNote({ withoutFfmpeg }: ScanSummary): string | null {
  if (!withoutFfmpeg) return null;
  return message('report.without-ffmpeg', { count: withoutFfmpeg.files, command: withoutFfmpeg.install });
}

/** What must be read along with a scan's report. */
export function scanCaveats(scan: Scan): string[] {
  return [incompleteNote(scan), withoutFfmpegNote(scan.summary)].filter((note) => note !== null);
}

export function* skipLines(listed: Iterable<Skip>): Generator<string> {
  let skips = 0;
  for (const { path, reason } of listed) {
    if (skips++ === 0) yield `${message('report.skips')}\n`;
    yield `  ${visible(`${path}  (${word(reason)})`)}\n`;
  }
  if (skips > 0) yield '\n';
}

/** What a scan found, match by match. Only files with the same bytes or content are called duplicates. */
export interface Findings {
  groups: Record<Match, number>;
  /** What keeping only the best look-alikes would free, beyond those that are marked. */
  extraBytes: number;
}

export function findingsOf(result: ScanResult): Findings {
  const { options, summary } = result.scan;
  const findings = { groups: { identical: 0, 'same-content': 0, similar: 0, related: 0 }, extraBytes: 0 };
  // Spares a second reading of every group.
  if (options.match === 'identical')
    return { ...findings, groups: { ...findings.groups, identical: summary.groups } };
  for (const group of result.groups()) {
    findings.groups[group.match]++;
    if (group.match === 'similar') findings.extraBytes += extraBytes(group) - group.reclaimableBytes;
  }
  return findings;
}

export const hasDuplicates = ({ groups }: Findings): boolean => groups.identical + groups['same-content'] > 0;

/** For a scan that found something. */
export function findingsText({ options, summary }: Scan, findings: Findings): string[] {
  const counts = MATCHES.filter((match) => findings.groups[match] > 0).map((match) =>
    message(`report.groups.${options.match === 'identical' ? 'duplicates' : match}`, {
      count: findings.groups[match],
    }),
  );
  const found = message('report.found', { groups: listOf(counts) });
  const freed =
    summary.reclaimableBytes > 0 || findings.groups.identical > 0
      ? message('report.would-free', { bytes: summary.reclaimableBytes })
      : message('report.left-to-choose');
  return [`${found} ${freed}`, ...lookAlikeNote(options.strictness, findings)];
}

export function lookAlikeNote(strictness: number, findings: Findings): string[] {
  if (findings.extraBytes <= 0) return [];
  const level = STRICTNESS[strictness]?.name;
  const values = { strictness: level ? message(`strictness.${level}.name`) : '', bytes: findings.extraBytes };
  return [message(hasDuplicates(findings) ? 'report.look-alikes-more' : 'report.look-alikes', values)];
}
