/** The backup check being put together, and its answer. */
import { create } from 'zustand';
import type { BackupCheck, BackupOptions, Catalog, CopyOutcome } from '../../shared/backup.ts';
import { isArchiveName } from '../../shared/media.ts';
import { bridge } from '../ui/bridge.ts';
import { runJob } from './job.ts';
import { showJob } from './session.ts';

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
}

export const useBackup = create<Backup>(() => ({
  options: { sources: [], backups: [], catalogs: [], versions: true },
  answer: null,
  copy: null,
}));

/** An answer is never shown a second time: another card may be in the same slot by then. */
export function forgetAnswer(): void {
  useBackup.setState({ answer: null, copy: null });
}

export function showBackup(): void {
  forgetAnswer();
  showJob('backup');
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

export function checkBackup(): void {
  void runJob(
    'check',
    async (): Promise<Answer> => {
      forgetAnswer();
      const { options } = useBackup.getState();
      const known = await bridge.request('list-catalogs');
      const archives = [...options.sources, ...options.backups].some(isArchiveName);
      const check = await bridge.request('check-backup', archives ? { ...options, archives } : options);
      return { check, catalogs: known.filter(({ name }) => options.catalogs.includes(name)), at: Date.now() };
    },
    (answer) => useBackup.setState({ answer }),
  );
}

export function copyMissing(checkId: number): void {
  void runJob(
    'copy',
    () => bridge.request('copy-missing', { checkId }),
    (copy) => copy && useBackup.setState({ copy }),
  );
}
