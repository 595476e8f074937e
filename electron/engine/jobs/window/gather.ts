/** Gathering in the window. Only the latest one is kept, and only in memory. */
import { stat } from 'node:fs/promises';
import type { GatherAccount, GatherList, ShotIndex, ShotMonth } from '../../../../shared/gather-view.ts';
import type { GatheredFile, GatherResult, Shot } from '../../../../shared/gather.ts';
import type { Handlers } from '../../../../shared/ipc.ts';
import { reason } from '../../../../shared/reason.ts';
import { pageOf } from '../../../../shared/review.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { toNative } from '../../base/paths.ts';
import { readSettings } from '../../base/settings.ts';
import type { GatherPlan } from '../gather/plan.ts';
import type { JobSlot } from './job-slot.ts';
import type { Session } from './session.ts';

export type GatherHandlers = Handlers<
  'list-cards' | 'plan-gathering' | 'list-shots' | 'choose-shots' | 'run-gathering' | 'list-gathered'
> & {
  'write-gather-report'(argument: { gatherId: number; format: ReportFormat; path: string }): Promise<void>;
  /** A file that was copied, or else the library. */
  'gathered-path'(argument: { gatherId: number }): string;
};

interface Gathering {
  id: number;
  /** Null once it has been run. */
  plan: GatherPlan | null;
  shots: Shot[];
  result: GatherResult;
}

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
const rankOf = ({ month }: Shot): number => ['', 'music'].indexOf(month);

/** The newest month first, then the undated, then music. */
const inWallOrder = (a: Shot, b: Shot): number =>
  rankOf(a) - rankOf(b) ||
  compare(b.month, a.month) ||
  (a.month === 'music' ? 0 : compare(a.taken ?? '', b.taken ?? '')) ||
  compare(a.target, b.target);

function indexOf(shots: Shot[]): ShotIndex {
  const months: ShotMonth[] = [];
  shots.forEach(({ month }, first) => {
    const last = months.at(-1);
    if (last?.month === month) last.count++;
    else months.push({ month, first, count: 1 });
  });
  return { months, files: shots.map(({ files }) => files), bytes: shots.map(({ bytes }) => bytes) };
}

function isOn(list: GatherList, { outcome, renamed, betterThan }: GatheredFile): boolean {
  if (list === 'renamed') return renamed !== undefined;
  return list === 'better' ? betterThan !== undefined : outcome === list;
}

function accountOf({ id, result }: Gathering): GatherAccount {
  const { options, dryRun, summary, sources, notes, cleanup } = result;
  return { id, options, dryRun, summary, sources, notes, cleanup };
}

/** One that is missing is not made: its drive may be unplugged, and the copies would land under the mount point. */
async function mainLibrary(dataDir: string): Promise<string> {
  const { library } = readSettings(dataDir).settings;
  if (library === null) throw new UserError(reason('gathering.no-library'));
  const stats = await stat(toNative(library)).catch(() => undefined);
  if (!stats?.isDirectory()) throw new UserError(reason('gathering.library-gone', { path: library }));
  return library;
}

export function gathering(session: Session, slot: JobSlot): GatherHandlers {
  let latest: Gathering | undefined;
  // The page outlives an engine that dies, and its old id must not lead to another plan.
  let lastId = Date.now();

  function find(gatherId: number): Gathering {
    if (latest?.id !== gatherId) throw new UserError(reason('gathering.outdated'));
    return latest;
  }

  function choiceIn({ plan, shots }: Gathering, without: number[]): [GatherPlan, Set<number>] {
    if (!plan) throw new UserError(reason('gathering.outdated'));
    return [plan, new Set(without.flatMap((index) => shots[index]?.id ?? []))];
  }

  return {
    'list-cards': async () => (await import('../../system/cards.ts')).findCards(),
    'plan-gathering': (given) =>
      slot.run(async (watch) => {
        latest = undefined;
        const { planGathering } = await import('../gather/plan.ts');
        const { accountFor } = await import('../gather/account.ts');
        const options = { ...given, into: await mainLibrary(session.dataDir), exclude: [] };
        const plan = await session.use((library) => planGathering(library, options, watch));
        const shots = plan.shots.toSorted(inWallOrder);
        latest = { id: ++lastId, plan, shots, result: accountFor(plan, new Set()) };
        return { account: accountOf(latest), shots: indexOf(shots) };
      }),
    'list-shots'({ gatherId, ...range }) {
      const { total, rows } = pageOf(find(gatherId).shots, range);
      // The next card in the same slot has the same paths.
      const idOf = (path: string): number => session.previewIdOf(path, { edition: gatherId });
      return { total, rows: rows.map((shot) => ({ ...shot, previewId: idOf(shot.path) })) };
    },
    async 'choose-shots'({ gatherId, without }) {
      const { accountFor } = await import('../gather/account.ts');
      const found = find(gatherId);
      found.result = accountFor(...choiceIn(found, without));
      return accountOf(found);
    },
    'run-gathering': ({ gatherId, without }) =>
      slot.run(async (watch) => {
        const { runGathering } = await import('../gather/run.ts');
        const found = find(gatherId);
        const [plan, leftOut] = choiceIn(found, without);
        found.plan = null;
        // Not inside `use`, which would run it a second time on finding the database damaged.
        const library = await session.use((opened) => opened);
        found.result = await runGathering(library, plan, leftOut, watch);
        return accountOf(found);
      }),
    'list-gathered'({ gatherId, list, ...range }) {
      const files = find(gatherId).result.files.filter((file) => isOn(list, file));
      const { total, rows } = pageOf(files, range);
      const idOf = ({ path, target }: GatheredFile): number =>
        session.previewIdOf(path, { orElse: target ? [target] : [], edition: gatherId });
      return { total, rows: rows.map((file) => ({ ...file, previewId: idOf(file) })) };
    },
    async 'write-gather-report'({ gatherId, format, path }) {
      const { renderGatherReport } = await import('../../report/gather/report.ts');
      const { writeOutput } = await import('../../report/output.ts');
      await writeOutput(renderGatherReport(find(gatherId).result, format, { warn: session.notify }), path);
    },
    'gathered-path'({ gatherId }) {
      const { files, options, dryRun } = find(gatherId).result;
      return (!dryRun && files.find(({ outcome }) => outcome === 'copied')?.target) || options.into;
    },
  };
}
