import { useEffect, useState } from 'react';
import type { Cleanup } from '../../../shared/clean.ts';
import type { Skip } from '../../../shared/scan.ts';
import { bridge } from '../../ui/bridge.ts';
import { attempt } from '../../ui/notify.ts';

const ENOUGH = 200;

/** The first files that a clean-up left alone. They come first among its entries. */
export function useRefused({ id, refused }: Cleanup): Skip[] {
  const [skips, setSkips] = useState<Skip[]>([]);
  useEffect(() => {
    if (refused === 0) return;
    attempt(async () => {
      const { rows } = await bridge.request('list-entries', {
        cleanupId: id,
        offset: 0,
        limit: Math.min(refused, ENOUGH),
      });
      setSkips(rows.flatMap(({ path, reason }) => (reason ? [{ path, reason }] : [])));
    });
  }, [id, refused]);
  return skips;
}
