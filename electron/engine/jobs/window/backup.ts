import type { BackupResult, Catalog, CopyOutcome } from '../../../../shared/backup.ts';
import type { Handlers } from '../../../../shared/ipc.ts';
import { reason } from '../../../../shared/reason.ts';
import { pageOf } from '../../../../shared/review.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { listCatalogs, removeCatalog, shownCatalog, withCatalogs } from '../../store/catalogs/catalogs.ts';
import type { JobSlot } from './job-slot.ts';
import type { Session } from './session.ts';

export type BackupHandlers = Handlers<
  'check-backup' | 'list-missing' | 'list-unknown' | 'list-catalogs' | 'add-catalog' | 'remove-catalog'
> & {
  'write-missing-report'(argument: { checkId: number; format: ReportFormat; path: string }): Promise<void>;
  'copy-missing-to'(argument: { checkId: number; folder: string }): Promise<CopyOutcome>;
  'write-catalog'(argument: { name: string; path: string }): Promise<void>;
  'read-catalog'(argument: { path: string }): Promise<Catalog>;
};

/** The backup check and catalogs. Only the latest check is kept, and only in memory: an old answer is no answer. */
export function backup(session: Session, slot: JobSlot): BackupHandlers {
  let latest: { id: number; result: BackupResult } | undefined;

  function resultOf(checkId: number): BackupResult {
    if (latest?.id !== checkId) throw new UserError(reason('check-outdated'));
    return latest.result;
  }

  return {
    'check-backup': (options) =>
      slot.run(async (watch) => {
        const { checkBackup } = await import('../backup/check.ts');
        const result = await session.use((library) => checkBackup(library, options, watch));
        latest = { id: (latest?.id ?? 0) + 1, result };
        return { id: latest.id, options: result.options, summary: result.summary, notes: result.notes };
      }),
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
      slot.run(async (watch) => {
        const { copyMissing } = await import('../../change/operations/copy.ts');
        return copyMissing(resultOf(checkId), folder, watch, session);
      }),
    'list-catalogs': () => withCatalogs(session, (store) => listCatalogs(store).map(shownCatalog)),
    'add-catalog': (given) =>
      slot.run(async (watch) => {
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
      slot.run(async ({ control }) => {
        const { importCatalog } = await import('../backup/catalog-file.ts');
        return withCatalogs(session, (store) => importCatalog(store, path, {}, control));
      }),
  };
}
