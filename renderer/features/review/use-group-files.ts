import { useEffect, useState } from 'react';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import { bridge } from '../../ui/bridge.ts';
import { FILES_A_PAGE } from '../../ui/file-pager.tsx';
import { messageOf } from '../../ui/notify.ts';

/** One page of a group's files. A short group brings them all along. */
export function useGroupFiles(
  group: Group,
  offset: number,
): { files: GroupFile[]; problem: string | null; retry: () => void } {
  const [listed, setListed] = useState(offset === 0 ? group.files : []);
  const [problem, setProblem] = useState<string | null>(null);
  const whole = group.files.length === group.fileCount;

  useEffect(() => {
    if (problem !== null || whole) return;
    bridge.request('list-files', { groupId: group.id, offset, limit: FILES_A_PAGE }).then(
      (page) => setListed(page.rows),
      (error: unknown) => setProblem(messageOf(error)),
    );
  }, [group, whole, offset, problem]);

  return { files: whole ? group.files : listed, problem, retry: () => setProblem(null) };
}
