/** The window's words for the engine's terms. */
import { countOf, formatCount, formatDuration, listOf } from '../../../shared/format.ts';
import { currentLocale } from '../../../shared/locale.ts';
import { KINDS, type Kind, type MediaInfo } from '../../../shared/media.ts';
import type { KeepRule, Match, Scan } from '../../../shared/scan.ts';
import { nameOf, visibleText } from './path-parts.ts';

export const MATCH_LABELS: Record<Match, { title: string; members: string; meaning: string }> = {
  identical: { title: 'Exact copies', members: 'exact copies', meaning: 'The same, byte for byte' },
  'same-content': {
    title: 'Retagged copies',
    members: 'retagged copies',
    meaning: 'Only tags or container differ',
  },
  similar: { title: 'Look-alikes', members: 'look-alikes', meaning: 'Saved again or edited' },
  related: {
    title: 'Alike but separate',
    members: 'related files',
    meaning: 'Alike but separate, not copies',
  },
};

export const KIND_LABELS: Record<Kind, string> = {
  image: 'Photos',
  video: 'Videos',
  audio: 'Music',
  other: 'Other files',
};

/** "Photos and videos", "All files". */
export function kindsText(kinds: Kind[]): string {
  const names = KINDS.filter((kind) => kinds.includes(kind)).map((kind) => KIND_LABELS[kind].toLowerCase());
  if (names.length === KINDS.length) return 'All files';
  return sentence(listOf(names));
}

export function keepRuleLabel(rule: KeepRule): string {
  if (rule.startsWith('prefer:')) return `In ${visibleText(rule.slice('prefer:'.length))}`;
  return sentence(rule.replace('-', ' '));
}

let dates: { tag: string | undefined; style: Intl.DateTimeFormat } | undefined;

export function dateText(time: number): string {
  // A damaged filesystem can give a time that no Date holds.
  if (Number.isNaN(new Date(time).getTime())) return 'Unknown date';
  const tag = currentLocale().dates;
  if (!dates || dates.tag !== tag)
    dates = { tag, style: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short' }) };
  return dates.style.format(time);
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** "4032 × 3024", "1920 × 1080 · 3:07", or ''. */
export function extentText({ width, height, duration }: MediaInfo): string {
  return facts(width && height ? `${width} × ${height}` : '', duration ? formatDuration(duration) : '');
}

export function facts(...parts: (string | null | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}

export function scanTitle({ options: { roots } }: Scan): string {
  return foldersTitle(roots);
}

export function foldersTitle(roots: string[]): string {
  const names = roots.slice(0, 2).map(nameOf);
  return roots.length > 2
    ? `${names.join(', ')} and ${formatCount(roots.length - 2)} more`
    : names.join(' and ');
}

export function timeLeftText(seconds: number): string {
  if (seconds < 10) return 'A few seconds';
  if (seconds < 55) return `About ${Math.round(seconds / 5) * 5} seconds`;
  const minutes = Math.round(seconds / 60);
  return `About ${minutes < 90 ? countOf(minutes, 'minute') : countOf(Math.round(minutes / 60), 'hour')}`;
}
