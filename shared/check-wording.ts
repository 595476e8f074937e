/** The words for a check, which the window and the reports share. */
import type { CheckSummary, DamagedFile } from './check.ts';
import { message } from './messages/message.ts';

export function checkHeadline({ files, damaged, repaired }: CheckSummary): string {
  if (damaged === 0)
    return files === 0 ? message('check.no-files') : message('check.none-damaged', { count: files });
  return damaged === repaired
    ? message('check.all-repaired', { count: repaired })
    : message('check.damaged', { count: damaged - repaired });
}

export function checkNotes({
  files,
  bytes,
  compared,
  resumed,
  hashedOnly,
  damaged,
  repairable,
  repaired,
  accepted,
  skipped,
}: CheckSummary): string[] {
  return [
    repairable > 0 && message('check.repairable', { count: repairable }),
    repaired > 0 && repaired < damaged && message('check.all-repaired', { count: repaired }),
    accepted > 0 && message('check.accepted', { count: accepted }),
    files > 0 && message('check.read', { count: files, bytes }),
    files > 0 &&
      (compared + resumed > 0
        ? compared > 0 && message('check.compared', { count: compared })
        : message('check.remembered')),
    resumed > 0 && message('check.resumed', { count: resumed }),
    hashedOnly > 0 && message('check.hashed-only', { count: hashedOnly }),
    skipped > 0 && message('check.skipped', { count: skipped }),
  ].filter((note) => typeof note === 'string');
}

export const catalogAdvice = ({ catalogs }: DamagedFile): string[] =>
  catalogs.map(({ name, path, isCertain }) =>
    message(isCertain ? 'check.plug-in' : 'check.plug-in-maybe', { name, path }),
  );
