/** Whether a scan came across damage. It does not look for any, so it cannot say how much there is. */
import { reason } from '../../../../shared/reason.ts';
import type { Store } from '../database.ts';

const DAMAGED = JSON.stringify(
  (['file-damaged', 'header-damaged', 'media-damaged', 'ffmpeg-undecodable'] as const).map((code) =>
    reason(code),
  ),
);

export const metDamage = (library: Store, scan: number): boolean =>
  library
    .sql(
      `SELECT 1 FROM skips WHERE scan = @scan AND (reason IN (SELECT value FROM json_each(@reasons)) OR reason LIKE '%damaged%')
       UNION ALL SELECT 1 FROM groups JOIN files ON group_id = groups.id
       WHERE scan = @scan AND ties LIKE '%"damaged":true%' LIMIT 1`,
    )
    .get({ scan, reasons: DAMAGED }) !== undefined;
