import { expect, test } from 'vitest';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import { GROUP_SORTS } from '../../../shared/review.ts';
import { plantGroups } from '../../bench/planted-groups.ts';
import { scratch } from '../../support/scratch.ts';

test('pages of a list join up in every order, and a search stays within its scan', async () => {
  const dataDir = scratch();
  for (const root of ['/before', '/wanted', '/after']) plantGroups(dataDir, root, 630);
  const service = createService(dataDir, () => {});
  for (const sort of GROUP_SORTS) {
    for (const search of ['', 'backup album']) {
      const query = { scanId: 2, match: null, kind: null, search, sort };
      const paged = [];
      for (let offset = 0; offset < 630; offset += 50)
        paged.push(...(await service['list-groups']({ query, offset, limit: 50 })).rows);
      expect(await service['list-groups']({ query, offset: 0, limit: 1000 })).toEqual({
        total: 630,
        rows: paged,
      });
      expect(paged.filter(({ files }) => files[0].path.startsWith('/wanted/'))).toHaveLength(630);
    }
  }
  await service.close();
});

test('a search has the same order whether or not the whole list was sorted before it', async () => {
  const dataDir = scratch();
  plantGroups(dataDir, '/root', 1500);
  const [fresh, used] = [createService(dataDir, () => {}), createService(dataDir, () => {})];
  for (const search of ['backup', 'phone', 'img_12', 'nowhere']) {
    for (const offset of [0, 50, 250]) {
      const query = { scanId: 1, match: null, kind: null, search, sort: 'name' };
      await used['list-groups']({ query: { ...query, search: '' }, offset: 0, limit: 50 });
      const page = { query, offset, limit: 50 };
      expect(await used['list-groups'](page)).toEqual(await fresh['list-groups'](page));
    }
  }
  await Promise.all([fresh.close(), used.close()]);
});
