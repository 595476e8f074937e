/** Which scan the window shows, and the one it is running. */
import { create } from 'zustand';
import type { JobName } from '../../shared/desktop.ts';
import type { RecentScan, ScanOverview } from '../../shared/review.ts';
import type { Scan, ScanOptions, ScanProgress } from '../../shared/scan.ts';
import { bridge } from '../ui/bridge.ts';
import { draftOf, followSettings, useDraft } from './draft.ts';
import { dismissEarlier } from '../ui/notify.ts';
import { chooseGroup, resetReview, useReview } from './review.ts';
import { rememberFolders, useSettings } from './settings.ts';

interface Session {
  /** Null on the Start screen. Every refresh makes a new object, which tells the lists to load again. */
  overview: ScanOverview | null;
  /** The scan that this window runs. One that the command line runs is `running` too, but is not ours. */
  runningId: number | null;
  progress: ScanProgress | null;
  starting: boolean;
  paused: boolean;
  cancelling: boolean;
  /** Null until they have been listed. */
  recent: RecentScan[] | null;
  /** History lies over Start or Review, which it goes back to. */
  inHistory: boolean;
  /** Its screen takes the place of Start. */
  job: JobName | null;
  engineRestarts: number;
}

export const NOT_RUNNING = { runningId: null, progress: null, paused: false, cancelling: false };

export const useSession = create<Session>(() => ({
  overview: null,
  starting: false,
  recent: null,
  inHistory: false,
  job: null,
  engineRestarts: 0,
  ...NOT_RUNNING,
}));

export function shownJob({ job, inHistory }: Session): JobName | null {
  return inHistory ? null : job;
}

export function showJob(job: JobName): void {
  useSession.setState({ overview: null, inHistory: false, job });
}

export async function loadRecent(): Promise<void> {
  useSession.setState({ recent: await bridge.request('list-scans') });
}

export async function forgetScan(scanId: number): Promise<void> {
  await bridge.request('forget-scan', { scanId });
  await loadRecent();
}

export async function openScan(scanId: number): Promise<void> {
  const asked = bridge.request('get-overview', { scanId });
  // The engine sorts the list while the screen is drawn. The list asks again, and tells of any failure.
  const query = { scanId, ...useReview.getInitialState().filters };
  bridge.request('list-groups', { query, offset: 0, limit: 1 }).catch(() => undefined);
  const overview = await asked;
  resetReview();
  useSession.setState({ overview, job: null });
}

export async function refreshOverview(): Promise<void> {
  const scanId = useSession.getState().overview?.scan.id;
  if (scanId === undefined) return;
  const overview = await bridge.request('get-overview', { scanId });
  useSession.setState((session) => {
    if (session.overview?.scan.id !== scanId) return session;
    const ended = session.runningId === scanId && overview.scan.state !== 'running';
    return ended ? { overview, ...NOT_RUNNING } : { overview };
  });
}

async function refreshChosen(): Promise<void> {
  const groupId = useSession.getState().overview && useReview.getState().chosen?.id;
  if (!groupId) return;
  const group = await bridge.request('get-group', { groupId });
  if (useReview.getState().chosen?.id === groupId) chooseGroup(group);
}

/** After marks or files have changed. The chosen group is a snapshot, so it is fetched again too. */
export async function refreshReview(): Promise<void> {
  await Promise.all([refreshChosen(), refreshOverview()]);
}

async function begin(ask: () => Promise<Scan>, prepare: (scan: Scan) => void): Promise<void> {
  if (useSession.getState().starting) return;
  useSession.setState({ starting: true });
  try {
    const scan = await ask();
    dismissEarlier();
    prepare(scan);
    useSession.setState({
      ...NOT_RUNNING,
      runningId: scan.id,
      job: null,
      overview: { scan, totals: [], dismissedGroups: 0, removedFiles: 0, canUndoMarking: false },
    });
  } finally {
    useSession.setState({ starting: false });
  }
  // A small scan can end before its start is answered.
  await refreshOverview();
}

export function startScan(options: ScanOptions, { remember = false } = {}): Promise<void> {
  return begin(
    () => bridge.request('start-scan', { ...options, qualityFirst: true }),
    (scan) => {
      resetReview();
      useDraft.setState({ folders: [] });
      followSettings(useSettings.getState());
      if (remember) rememberFolders(draftOf(scan.options).folders);
    },
  );
}

/** The view and its filters stay as they are, but for that of better versions, which would hide what bringing them in has left. */
export function rescan(scanId: number): Promise<void> {
  return begin(
    () => bridge.request('rescan', { scanId }),
    () =>
      useReview.setState(({ filters }) => ({
        chosen: null,
        chosenAt: 0,
        comparing: null,
        filters: filters.state === 'outside' ? { ...filters, match: null, state: undefined } : filters,
      })),
  );
}

export async function pauseScan(paused: boolean): Promise<void> {
  await bridge.request('pause-scan', { paused });
  useSession.setState({ paused });
}

export async function cancelScan(): Promise<void> {
  useSession.setState({ cancelling: true });
  try {
    await bridge.request('cancel-scan');
  } catch (error) {
    useSession.setState({ cancelling: false });
    throw error;
  }
}

export function showStart(): void {
  useSession.setState({ overview: null, inHistory: false, job: null });
}

export function leaveHistory(): void {
  useSession.setState({ inHistory: false });
}

/** Back to Start, with an earlier scan's folders and options filled in. */
export function editScan(scan: Scan): void {
  useDraft.setState(draftOf(scan.options));
  showStart();
}
