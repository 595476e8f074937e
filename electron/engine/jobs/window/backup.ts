import type { BackupResult, Catalog, CopyOutcome } from '../../../../shared/backup.ts';
import type { Handlers } from '../../../../shared/ipc.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Page } from '../../../../shared/review.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import { createControl, type Control } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import { listCatalogs, removeCatalog, shownCatalog, withCatalogs } from '../../store/catalogs/catalogs.ts';
import type { Watch } from '../../system/job.ts';
import type { Activity, Session } from './session.ts';

export type BackupHandlers = Handlers<
  | 'check-backup'
  | 'cancel-backup'
  | 'list-missing'
  | 'list-unknown'
  | 'list-catalogs'
  | 'add-catalog'
  | 'remove-catalog'
> & {
  'write-missing-report'(argument: { checkId: number; format: ReportFormat; path: string }): Promise<void>;
  'copy-missing-to'(argument: { checkId: number; folder: string }): Promise<CopyOutcome>;
  'write-catalog'(argument: { name: string; path: string }): Promise<void>;
  'read-catalog'(argument: { path: string }): Promise<Catalog>;
};

function pageOf<Row>(rows: Row[], { offset, limit }: { offset: number; limit: number }): Page<Row> {
  return { total: rows.length, rows: rows.slice(offset, offset + limit) };
}

/** The backup check and catalogs. Only the latest check is kept, and only in memory: an old answer is no answer. */
export function backup(session: Session): Activity<BackupHandlers> {
  let latest: { id: number; result: BackupResult } | undefined;
  let running: { control: Control; ended: Promise<unknown> } | undefined;

  async function alone<Result>(work: (watch: Watch) => Promise<Result>): Promise<Result> {
    if (running) throw new UserError(reason('backup-work-running'));
    const control = createControl();
    const done = work({
      control,
      onProgress: (progress) => session.emit('backup-progress', progress),
    }).finally(() => (running = undefined));
    running = { control, ended: done.catch(() => {}) };
    return done;
  }

  async function stop(): Promise<void> {
    running?.control.cancel();
    await running?.ended;
  }

  function resultOf(checkId: number): BackupResult {
    if (latest?.id !== checkId) throw new UserError(reason('check-outdated'));
    return latest.result;
  }

  const handlers: BackupHandlers = {
    'check-backup': (options) =>
      alone(async (watch) => {
        const { checkBackup } = await import('../backup/check.ts');
        const result = await session.use((library) => checkBackup(library, options, watch));
        latest = { id: (latest?.id ?? 0) + 1, result };
        return { id: latest.id, options: result.options, summary: result.summary, notes: result.notes };
      }),
    'cancel-backup': stop,
    'list-missing'({ checkId, ...range }) {
      const { total, rows } = pageOf(resultOf(checkId).missing, range);
      // The next card in the same slot has the same paths.
      const idOf = (path: string): number => session.previewIdOf(path, { edition: checkId });
      return { total, rows: rows.map((file) => ({ ...file, previewId: idOf(file.path) })) };
    },
    'list-unknown': ({ checkId, ...range }) => pageOf(resultOf(checkId).unknown, range),
    async 'write-missing-report'({ checkId, format, path }) {
      const { renderMissingReport } = await import('../../report/missing/report.ts');
      const { writeOutput } = await import('../../report/output.ts');
      await writeOutput(renderMissingReport(resultOf(checkId), format, { warn: session.notify }), path);
    },
    'copy-missing-to': ({ checkId, folder }) =>
      alone(async (watch) => {
        const { copyMissing } = await import('../../change/operations/copy.ts');
        return copyMissing(resultOf(checkId), folder, watch, session);
      }),
    'list-catalogs': () => withCatalogs(session, (store) => listCatalogs(store).map(shownCatalog)),
    'add-catalog': (given) =>
      alone(async (watch) => {
        const { recordCatalog } = await import('../backup/record-catalog.ts');
        return (await session.use((library) => recordCatalog(library, given, watch))).catalog;
      }),
    'remove-catalog': ({ name }) => withCatalogs(session, (store) => removeCatalog(store, name)),
    async 'write-catalog'({ name, path }) {
      const { renderCatalog } = await import('../backup/catalog-file.ts');
      const { writeOutput } = await import('../../report/output.ts');
      await withCatalogs(session, (store) => writeOutput(renderCatalog(store, name), path));
    },
    'read-catalog': ({ path }) =>
      alone(async ({ control }) => {
        const { importCatalog } = await import('../backup/catalog-file.ts');
        return withCatalogs(session, (store) => importCatalog(store, path, {}, control));
      }),
  };
  return { handlers, stop, isBusy: () => running !== undefined };
}
