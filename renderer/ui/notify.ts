import { create } from 'zustand';
import { word } from '../../shared/messages/word.ts';
import { sentence } from './text/labels.ts';

export interface Notice {
  tone: 'done' | 'info' | 'problem';
  text: string;
  /** Told at launch. It outlives the first scan, which may start before it has been read. */
  atLaunch?: boolean;
  action?: { label: string; run: () => void };
}

/** For a success that offers nothing to do. All other notices stay until they are dismissed. */
const SHOWN_MS = 8000;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

/** A repeat replaces its earlier self, and only the latest success is kept, so notices never pile up. */
export function notify(notice: Notice): void {
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((old) => old.text !== notice.text && old.tone !== 'done'), notice],
  }));
  if (notice.tone === 'done' && !notice.action) setTimeout(dismiss, SHOWN_MS, notice);
}

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

/** When a new job starts. */
export function dismissEarlier(): void {
  const kept = useNotices.getState().notices.filter(({ atLaunch }) => atLaunch);
  for (const notice of kept) notice.atLaunch = false;
  useNotices.setState({ notices: kept });
}

export function dismissAll(): void {
  useNotices.setState({ notices: [] });
}

export function messageOf(error: unknown): string {
  return word(error instanceof Error ? error.message : String(error));
}

/** Runs something the user asked for, and tells them if it fails. */
export function attempt(action: () => Promise<unknown>): void {
  action().catch((error: unknown) => notify({ tone: 'problem', text: sentence(messageOf(error)) }));
}
