/** The check for damage in the window. Only the latest one is kept, and only in memory. */
import { DEFAULT_CHECK_OPTIONS, type CheckOverview, type DamagedFile } from '../../../../shared/check.ts';
import type { Handlers } from '../../../../shared/ipc.ts';
import { reason } from '../../../../shared/reason.ts';
import { pageOf } from '../../../../shared/review.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { metDamage } from '../../store/scans/damage.ts';
import type { Checked } from '../check/check.ts';
import type { JobSlot } from './job-slot.ts';
import type { Session } from './session.ts';

export type CheckHandlers = Handlers<
  'scan-met-damage' | 'check-damage' | 'list-damaged' | 'list-unchecked' | 'repair-damaged' | 'accept-change'
> & {
  'write-check-report'(argument: { checkId: number; format: ReportFormat; path: string }): Promise<void>;
};

const load = (): Promise<typeof import('../check/check.ts')> => import('../check/check.ts');

export function checking(session: Session, slot: JobSlot): CheckHandlers {
  /** `files` keeps its order when one is accepted, so that an index never comes to mean another file. */
  let latest: { id: number; checked: Checked; files: DamagedFile[] } | undefined;
  // The page outlives an engine that dies, and its old id must not lead to another check.
  let lastId = Date.now();

  function find(checkId: number): NonNullable<typeof latest> {
    if (latest?.id !== checkId) throw new UserError(reason('checking.outdated'));
    return latest;
  }

  async function overviewOf(id: number): Promise<CheckOverview> {
    const { options, summary, cleanup } = (await load()).resultOf(find(id).checked);
    return { id, options, summary, cleanup };
  }

  return {
    'scan-met-damage': ({ scanId }) => session.use((library) => metDamage(library, scanId)),
    'check-damage': (given) =>
      slot.run(async (watch) => {
        const { checkForDamage, resolveCheck } = await load();
        const options = resolveCheck(session.dataDir, { ...DEFAULT_CHECK_OPTIONS, ...given });
        const checked = await session.use((library) => checkForDamage(library, options, watch));
        latest = { id: ++lastId, checked, files: [...checked.cases.keys()] };
        return overviewOf(latest.id);
      }),
    'list-damaged'({ checkId, ...range }) {
      const { checked, files } = find(checkId);
      const listed = [...files.entries()].filter(([, file]) => checked.cases.has(file));
      const { total, rows } = pageOf(listed, range);
      return {
        total,
        rows: rows.map(([index, file]) => {
          const other = file.goodCopy ?? file.standIn;
          const previewId = session.previewIdOf(file.path, { edition: 2 * checkId + Number(file.repaired) });
          const otherPreviewId = other ? session.previewIdOf(other.path, { edition: 2 * checkId }) : null;
          return { ...file, index, previewId, otherPreviewId };
        }),
      };
    },
    'list-unchecked': ({ checkId, ...range }) => pageOf(find(checkId).checked.skipped, range),
    'repair-damaged': ({ checkId, index }) =>
      slot.run(async (watch) => {
        const { repairFiles } = await import('../check/repair.ts');
        const { checked, files } = find(checkId);
        const chosen = (index === null ? files : files.slice(index, index + 1)).filter((file) =>
          checked.cases.has(file),
        );
        // Not inside `use`, which would run it a second time on finding the database damaged.
        await repairFiles(await session.use((library) => library), checked, chosen, watch);
        return overviewOf(checkId);
      }),
    async 'accept-change'({ checkId, index }) {
      const { checked, files } = find(checkId);
      const [refusal] = await (
        await load()
      ).acceptChanges(session, checked, (path) => path === files[index]?.path);
      if (refusal) throw new UserError(refusal);
      return overviewOf(checkId);
    },
    async 'write-check-report'({ checkId, format, path }) {
      const { renderCheckReport } = await import('../../report/check/report.ts');
      const { writeOutput } = await import('../../report/output.ts');
      const result = (await load()).resultOf(find(checkId).checked);
      await writeOutput(renderCheckReport(result, format, { warn: session.notify }), path);
    },
  };
}
