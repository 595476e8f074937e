/** The gathering being put together, its preview with the ticks, and its result. */
import { create } from 'zustand';
import type { GatherAccount, ShotIndex } from '../../shared/gather-view.ts';
import { DEFAULT_LAYOUT } from '../../shared/gather.ts';
import { message } from '../../shared/messages/message.ts';
import type { MatchLevel } from '../../shared/scan.ts';
import { bridge } from '../ui/bridge.ts';
import { attempt, notify } from '../ui/notify.ts';
import { runJob, useJob } from './job.ts';
import { showJob } from './session.ts';
import { changeSettings, useSettings } from './settings.ts';
import { useWork } from './work.ts';

/** Accounting for every file takes a while in a large gathering, so it waits for a pause in the ticking. */
const ACCOUNT_AFTER_MS = 250;

interface Gather {
  sources: string[];
  match: MatchLevel;
  /** Null for the one in the settings. */
  layout: string | null;
  /** Null while the sources are being chosen. */
  account: GatherAccount | null;
  /** Null but in the preview. */
  shots: ShotIndex | null;
  /** The indexes of the shots that are not ticked. */
  without: ReadonlySet<number>;
}

export const useGather = create<Gather>(() => ({
  sources: [],
  match: 'similar',
  layout: null,
  account: null,
  shots: null,
  without: new Set(),
}));

let accounting: ReturnType<typeof setTimeout> | undefined;

/** A verdict is never shown a second time: another card may be in the same slot by then. */
export function forgetGathering(): void {
  clearTimeout(accounting);
  useGather.setState({ account: null, shots: null, without: new Set() });
}

// Undo, also from History, may take away the very copies that a verdict rests on.
useWork.subscribe(({ step }) => step?.name === 'working' && forgetGathering());

export function showGather(): void {
  forgetGathering();
  showJob('gather');
}

export function addSources(paths: string[]): void {
  const { account, sources } = useGather.getState();
  if (useJob.getState().work) return notify({ tone: 'info', text: message('app.let-this-finish-first') });
  if (paths.length === 0) return;
  forgetGathering();
  const isFinished = account?.dryRun === false;
  useGather.setState({ sources: [...new Set([...(isFinished ? [] : sources), ...paths])] });
}

export function previewGathering(): void {
  const { sources, match, layout: typed } = useGather.getState();
  const remembered = useSettings.getState().layout;
  const layout = (typed ?? remembered).trim() || DEFAULT_LAYOUT;
  forgetGathering();
  void runJob(
    'plan-gather',
    () => bridge.request('plan-gathering', { sources, layout, match }),
    (preview) => {
      useGather.setState({ ...preview, layout: null });
      // Only now is it known to be a layout.
      if (layout !== remembered) changeSettings({ layout });
    },
  );
}

/** Straight to the preview, if there is a library to import into. */
export function importCard(card: string): void {
  showGather();
  useGather.setState({ sources: [card], layout: null });
  if (useSettings.getState().library !== null) previewGathering();
}

export function tickShots(first: number, count: number, ticked: boolean): void {
  const { account, without: before } = useGather.getState();
  if (!account) return;
  const without = new Set(before);
  for (let index = first; index < first + count; index++) {
    if (ticked) without.delete(index);
    else without.add(index);
  }
  useGather.setState({ without });
  const refresh = async (): Promise<void> => {
    const fresh = await bridge.request('choose-shots', { gatherId: account.id, without: [...without] });
    const now = useGather.getState();
    if (now.without === without && now.shots) useGather.setState({ account: fresh });
  };
  clearTimeout(accounting);
  accounting = setTimeout(() => attempt(refresh), ACCOUNT_AFTER_MS);
}

export function runGathering(gatherId: number): void {
  clearTimeout(accounting);
  const without = [...useGather.getState().without];
  void runJob(
    'gather',
    () =>
      bridge.request('run-gathering', { gatherId, without }).catch((error: unknown) => {
        // A plan runs once, so its preview is of no more use.
        forgetGathering();
        throw error;
      }),
    (account) => useGather.setState({ account, shots: null }),
  );
}
