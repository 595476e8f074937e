/** Ties the app's events to the page's state. */
import { message } from '../../shared/messages/message.ts';
import { word } from '../../shared/messages/word.ts';
import type { ScanProgress } from '../../shared/scan.ts';
import { useDraft } from '../state/draft.ts';
import { tellOfInterruption } from '../state/history.ts';
import { useJob } from '../state/job.ts';
import {
  loadRecent,
  NOT_RUNNING,
  openScan,
  refreshOverview,
  refreshReview,
  useSession,
} from '../state/session.ts';
import { useWork } from '../state/work.ts';
import { bridge } from '../ui/bridge.ts';
import { attempt, notify } from '../ui/notify.ts';
import { takeGivenFolders } from './given-folders.ts';

/** The engine answers the lists and runs the scan, so new groups are fetched at most this often. */
const REFRESH_MS = 1000;

let refreshing = false;
let groupsFetched = 0;

function fetchNewGroups(): void {
  const groups = useSession.getState().progress?.summary.groups ?? 0;
  if (refreshing || groups === 0 || groups === groupsFetched) return;
  refreshing = true;
  groupsFetched = groups;
  attempt(() =>
    refreshOverview().finally(() =>
      setTimeout(() => {
        refreshing = false;
        fetchNewGroups();
      }, REFRESH_MS),
    ),
  );
}

function onProgress(progress: ScanProgress): void {
  const { runningId, starting } = useSession.getState();
  if (starting) return;
  useSession.setState({ progress, paused: progress.paused, runningId: progress.scanId });
  // The page was loaded again in mid-scan.
  if (runningId === null) attempt(() => openScan(progress.scanId).then(refreshOverview));
  else fetchNewGroups();
}

async function showNotices(atLaunch = false): Promise<void> {
  for (const text of await bridge.request('take-notices'))
    notify({ tone: 'info', text: word(text), atLaunch });
}

async function onEnded(): Promise<void> {
  groupsFetched = 0;
  try {
    await refreshReview();
  } finally {
    useSession.setState(NOT_RUNNING);
  }
  await showNotices();
}

/** The new engine will say the same, but takes a moment to start and may not start at all. */
function markInterrupted(): void {
  const { overview, runningId } = useSession.getState();
  if (overview?.scan.id !== runningId) return;
  useSession.setState({
    ...NOT_RUNNING,
    overview: { ...overview, scan: { ...overview.scan, state: 'interrupted' } },
  });
}

function onRestarted(): void {
  const step = useWork.getState().step?.name;
  // Work that was changing files fails with its own message, which says what to do next.
  const { work, failure } = useJob.getState();
  if (step !== 'working' && step !== 'failed' && !work && !failure) {
    const next =
      useSession.getState().runningId === null ? message('app.you-can-carry-on') : message('app.scan-again');
    notify({
      tone: 'problem',
      text: `${message('app.engine-restarted')} ${next}`,
    });
  }
  markInterrupted();
  useSession.setState(({ engineRestarts }) => ({ engineRestarts: engineRestarts + 1 }));
  attempt(() => tellOfInterruption().then(onEnded).then(loadRecent));
}

export function connect(): void {
  bridge.on('scan-progress', onProgress);
  bridge.on('scan-ended', () => attempt(onEnded));
  bridge.on('work-progress', (progress) => useWork.setState({ progress }));
  bridge.on('job-progress', (progress) => useJob.setState({ progress }));
  bridge.on('engine-restarted', onRestarted);
  bridge.on('folders-arrived', () => attempt(takeGivenFolders));
  useDraft.subscribe(({ folders }, before) => {
    // Only saves time. The scan itself tells of any failure.
    if (folders.length > before.folders.length) bridge.request('expect-scan').catch(() => undefined);
  });
  // Start asks too, and tells of any failure, but only once it has been drawn.
  loadRecent().catch(() => undefined);
  attempt(tellOfInterruption);
  attempt(() => showNotices(true));
  attempt(takeGivenFolders);
}
