import { onTestFinished } from 'vitest';
import { createService } from '../../electron/engine/jobs/window/service.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../shared/scan.ts';
import { scratch } from './scratch.ts';
import { nameBelow } from './slashes.ts';

const ALL = { offset: 0, limit: 500 };

/** The engine as the window drives it, on the files below `root`. */
export function openWindow(root: string, dataDir = scratch()) {
  let onEnd = (_scan) => {};
  const service = createService(dataDir, (event, scan) => event === 'scan-ended' && onEnd(scan));
  onTestFinished(() => service.close());
  let scanId = 0;
  async function finish(start) {
    const ended = new Promise((resolve) => (onEnd = resolve));
    await start();
    const scan = await ended;
    if (scan.state !== 'done') throw new Error(scan.error);
    scanId = scan.id;
  }
  const query = (more = {}) => ({ scanId, match: null, kind: null, search: '', sort: 'name', ...more });
  const nameOf = ({ path }) => nameBelow(root, path);
  const entries = async (more = {}) => {
    const { rows } = await service['list-groups']({ query: query(more), ...ALL });
    for (const row of rows) row.files = (await service['list-files']({ groupId: row.id, ...ALL })).rows;
    return rows;
  };
  const files = async () => (await entries()).flatMap((entry) => entry.files);
  return {
    ...{ service, dataDir, query, entries, files, nameOf, scanId: () => scanId },
    scan: (options = {}) =>
      finish(() =>
        service['start-scan']({ ...DEFAULT_SCAN_OPTIONS, roots: [root], qualityFirst: true, ...options }),
      ),
    rescan: () => finish(() => service.rescan({ scanId })),
    overview: () => service['get-overview']({ scanId }),
    fileId: async (name) => (await files()).find((file) => nameOf(file) === name).id,
    entryId: async (name) => (await entries()).find((entry) => entry.files.map(nameOf).includes(name)).id,
    keepers: async (more = {}) => (await entries(more)).map((entry) => nameOf(entry.files[0])).sort(),
    marked: async () =>
      (await files())
        .filter(({ keep }) => !keep)
        .map(nameOf)
        .sort(),
    plan: () => service['plan-clean']({ scanId, action: 'quarantine', removeEmptyFolders: false }),
  };
}
