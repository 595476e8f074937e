/** What a scan found, match by match. Only files with the same bytes or content are called duplicates. */
import { countOf, formatBytes, listOf } from '../../../shared/format.ts';
import { MATCHES, STRICTNESS, type Match, type Scan, type ScanResult } from '../../../shared/scan.ts';
import { extraBytes, GROUP_NOUNS } from './wording.ts';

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
  const counts = MATCHES.filter((match) => findings.groups[match] > 0).map(
    (match) =>
      `${countOf(findings.groups[match], 'group')} of ${options.match === 'identical' ? 'duplicates' : GROUP_NOUNS[match]}`,
  );
  const found = `Found ${listOf(counts)}.`;
  const freed =
    summary.reclaimableBytes > 0 || findings.groups.identical > 0
      ? `Removing the marked copies would free ${formatBytes(summary.reclaimableBytes)}.`
      : 'Files that differ are left for you to choose from.';
  return [`${found} ${freed}`, ...lookAlikeNote(options.strictness, findings)];
}

export function lookAlikeNote(strictness: number, findings: Findings): string[] {
  if (findings.extraBytes <= 0) return [];
  const amount = `${hasDuplicates(findings) ? 'another ' : ''}${formatBytes(findings.extraBytes)}`;
  return [
    `Look-alikes (strictness: ${STRICTNESS[strictness]?.name}) are never marked for you. Keeping only the best of each would free ${amount}.`,
  ];
}
