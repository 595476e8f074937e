/** Repairs the damaged files of a check, and notes in it what became of each. */
import { isRepairable, type DamagedFile } from '../../../../shared/check.ts';
import { reason } from '../../../../shared/reason.ts';
import { Cancelled } from '../../base/errors.ts';
import { repairer } from '../../change/repairing.ts';
import { chunksOf, openForReading } from '../../change/write-checked.ts';
import { allFiles, pathOf } from '../../files/file-table.ts';
import { openArchives } from '../../match/archives.ts';
import type { Library } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { whileReading, type Reading } from '../backup/reading.ts';
import { journalled } from '../journalled.ts';
import { repairOf, type Checked } from './check.ts';

type Repairer = (file: DamagedFile, content: (buffer: Buffer) => AsyncIterable<Buffer>) => Promise<void>;

/** In one pass over each archive, and one more for each further file that needs the same member. */
async function repairFromArchives(reading: Reading, files: DamagedFile[], repair: Repairer): Promise<void> {
  const open = await openArchives(
    reading,
    files.map(({ goodCopy }) => goodCopy!.archive!),
    { match: 'identical' },
  );
  try {
    const waiting = Map.groupBy(files, ({ goodCopy }) => goodCopy!.path);
    const hasWaiting = (member: number): boolean => Boolean(waiting.get(pathOf(open.table, member))?.length);
    for (
      let members = allFiles(open.table), left = Infinity;
      (members = members.filter(hasWaiting)).length > 0;
    ) {
      for await (const { file, chunks } of open.read(members))
        await repair(waiting.get(pathOf(open.table, file))!.pop()!, () => chunks);
      if (left === (left = [...waiting.values()].flat().length)) break;
    }
    for (const file of [...waiting.values()].flat())
      file.refusal = reason('repair.copy-gone', { path: file.goodCopy!.path });
  } finally {
    await open.close();
  }
}

export function repairFiles(
  library: Library,
  checked: Checked,
  chosen: DamagedFile[],
  watch: Watch,
): Promise<void> {
  const files = chosen.filter(isRepairable);
  if (files.length === 0) return Promise.resolve();
  return whileReading(library, watch, async (reading) => {
    const { control, meter } = reading.job;
    checked.cleanup = await journalled(library, control, 'repair', async (journal, cleanup) => {
      meter.begin('copying', {
        files: files.length,
        bytes: files.reduce((sum, { goodCopy }) => sum + goodCopy!.size, 0),
      });
      const attempt = repairer({ ...checked.grounds, journal, cleanup, control, advance: meter.advance });
      const repair: Repairer = async (file, content) => {
        const refusal = await attempt(repairOf(file, checked.cases.get(file)!), content);
        if (refusal && control.isCancelled()) throw new Cancelled();
        Object.assign(file, { refusal, repaired: !refusal });
      };
      for (const file of files.filter(({ goodCopy }) => !goodCopy!.archive))
        await repair(file, async function* (buffer) {
          const source = await openForReading(file.goodCopy!.path);
          try {
            yield* chunksOf(source, buffer, control);
          } finally {
            await source.close();
          }
        });
      const packed = files.filter(({ goodCopy }) => goodCopy!.archive);
      if (packed.length > 0) await repairFromArchives(reading, packed, repair);
    });
  });
}
