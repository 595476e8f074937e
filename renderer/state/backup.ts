/** The backup check being put together, the work under way, and its answer. */
import { create } from 'zustand';
import type {
  BackupCheck,
  BackupOptions,
  BackupProgress,
  Catalog,
  CopyOutcome,
} from '../../shared/backup.ts';
import { isArchiveName } from '../../shared/media.ts';
import { message } from '../../shared/messages/message.ts';
import { bridge } from '../ui/bridge.ts';
import { attempt, dismissAll, messageOf, notify } from '../ui/notify.ts';
import { useSession } from './session.ts';

export type BackupWork = 'check' | 'copy' | 'record';
export type Side = 'sources' | 'backups';

export interface Answer {
  check: BackupCheck;
  at: number;
  /** Those it was checked against, with the dates they had. */
  catalogs: Catalog[];
}

interface Backup {
  options: BackupOptions;
  answer: Answer | null;
  copy: CopyOutcome | null;
  work: BackupWork | null;
  progress: BackupProgress | null;
  cancelling: boolean;
  failure: { work: BackupWork; problem: string } | null;
}

const IDLE = { work: null, progress: null, cancelling: false };

export const useBackup = create<Backup>(() => ({
  options: { sources: [], backups: [], catalogs: [], versions: true },
  answer: null,
  copy: null,
  failure: null,
  ...IDLE,
}));

/** An answer is never shown a second time: another card may be in the same slot by then. */
export function forgetAnswer(): void {
  useBackup.setState({ answer: null, copy: null });
}

export function showBackup(): void {
  forgetAnswer();
  useSession.setState({ inBackup: true });
}

export function setOptions(change: Partial<BackupOptions>): void {
  useBackup.setState(({ options }) => ({ options: { ...options, ...change } }));
}

export function addPlaces(side: Side, paths: string[]): void {
  setOptions({ [side]: [...new Set([...useBackup.getState().options[side], ...paths])] });
}

export function chooseCatalog(name: string, chosen: boolean): void {
  const others = useBackup.getState().options.catalogs.filter((other) => other !== name);
  setOptions({ catalogs: chosen ? [...others, name] : others });
}

export async function runBackupWork(work: BackupWork, run: () => Promise<void>): Promise<void> {
  if (useBackup.getState().work) return;
  // What was said of earlier work must not stand beside this one's result.
  dismissAll();
  useBackup.setState({ ...IDLE, work, failure: null });
  try {
    await run();
  } catch (error) {
    const problem = messageOf(error);
    if (useBackup.getState().cancelling) notify({ tone: 'info', text: message(`backup-cancelled.${work}`) });
    else useBackup.setState({ failure: { work, problem } });
  } finally {
    useBackup.setState(IDLE);
  }
}

export function checkBackup(): void {
  void runBackupWork('check', async () => {
    forgetAnswer();
    const { options } = useBackup.getState();
    const known = await bridge.request('list-catalogs');
    const archives = [...options.sources, ...options.backups].some(isArchiveName);
    const check = await bridge.request('check-backup', archives ? { ...options, archives } : options);
    const catalogs = known.filter(({ name }) => options.catalogs.includes(name));
    // In one step, since the answer cannot take the focus while the progress dialog is open.
    useBackup.setState({ ...IDLE, answer: { check, catalogs, at: Date.now() } });
  });
}

export function copyMissing(checkId: number): void {
  void runBackupWork('copy', async () => {
    const copy = await bridge.request('copy-missing', { checkId });
    if (copy) useBackup.setState({ ...IDLE, copy });
  });
}

export function cancelBackupWork(): void {
  useBackup.setState({ cancelling: true });
  attempt(() => bridge.request('cancel-backup'));
}
