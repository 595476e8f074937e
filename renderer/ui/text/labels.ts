/** The window's words for the engine's terms. */
import { formatDuration, listOf } from '../../../shared/format.ts';
import { currentLocale } from '../../../shared/locale.ts';
import { KINDS, type Kind, type MediaInfo } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { PLAIN_KEEP_RULES, type KeepRule, type Scan } from '../../../shared/scan.ts';
import { nameOf, visibleText } from './path-parts.ts';

/** "Photos and videos", "All files". */
export function kindsText(kinds: Kind[]): string {
  const names = KINDS.filter((kind) => kinds.includes(kind)).map((kind) => message(`kind-in-list.${kind}`));
  if (names.length === KINDS.length) return message('common.all-files');
  return sentence(listOf(names));
}

export function keepRuleLabel(rule: KeepRule): string {
  const plain = PLAIN_KEEP_RULES.find((one) => one === rule);
  return plain
    ? message(`rule.${plain}`)
    : message('rule.prefer', { folder: visibleText(rule.slice('prefer:'.length)) });
}

let dates: { tag: string | undefined; style: Intl.DateTimeFormat } | undefined;

export function dateText(time: number): string {
  // A damaged filesystem can give a time that no Date holds.
  if (Number.isNaN(new Date(time).getTime())) return message('common.unknown-date');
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
    ? message('common.list-and-more', { list: names.join(', '), count: roots.length - 2 })
    : listOf(names);
}

export function timeLeftText(seconds: number): string {
  if (seconds < 10) return message('common.a-few-seconds');
  if (seconds < 55) return message('time.seconds', { count: Math.round(seconds / 5) * 5 });
  const minutes = Math.round(seconds / 60);
  return minutes < 90
    ? message('time.minutes', { count: minutes })
    : message('time.hours', { count: Math.round(minutes / 60) });
}
