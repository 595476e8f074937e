import { useEffect, useState } from 'react';
import type { Cleanup } from '../../../shared/clean.ts';
import { bridge } from '../../ui/bridge.ts';
import type { ListedFile } from '../../ui/file-list.tsx';
import { attempt } from '../../ui/notify.ts';
import { markedCount } from '../../ui/text/clean-labels.ts';

const ENOUGH = 200;

/** The first marked files that a clean-up left alone. They come first among its entries. */
export function useRefused(cleanup: Cleanup): ListedFile[] {
  const { id } = cleanup;
  const refused = markedCount(cleanup, 'refused');
  const [skips, setSkips] = useState<ListedFile[]>([]);
  useEffect(() => {
    if (refused === 0) return;
    attempt(async () => {
      const { rows } = await bridge.request('list-entries', {
        cleanupId: id,
        offset: 0,
        limit: Math.min(refused, ENOUGH),
      });
      setSkips(rows.flatMap(({ path, reason, previewId }) => (reason ? [{ path, reason, previewId }] : [])));
    });
  }, [id, refused]);
  return skips;
}
