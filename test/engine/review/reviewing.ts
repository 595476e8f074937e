import { applyCleanups } from '../../../electron/engine/jobs/review/apply-cleanups.ts';
import { markFiles } from '../../../electron/engine/jobs/review/marking.ts';
import { readOverview } from '../../../electron/engine/store/scans/queries.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { nameBelow } from '../../support/slashes.ts';
import { worded } from '../../support/worded.ts';

/** A scanned tree, and ways to name its files and see their marks. */
export async function review(tree, options = (_root) => ({})) {
  const engine = openEngine(writeTree(scratch(), tree));
  const { id: scanId, groups } = await engine.scan(options(engine.root));
  const nameOf = ({ path }) => nameBelow(engine.root, path);
  const files = () => engine.read(scanId).groups.flatMap((group) => group.files);
  return {
    ...engine,
    scanId,
    query: { scanId, match: null, kind: null, search: '', sort: 'saving' },
    fileId: (name) => groups.flatMap((group) => group.files).find((file) => nameOf(file) === name).id,
    groupId: (name) => groups.find((group) => group.files.some((file) => nameOf(file) === name)).id,
    file: (name) => files().find((file) => nameOf(file) === name),
    marked: () =>
      files()
        .filter(({ keep }) => !keep)
        .map(nameOf)
        .sort(),
    mark: (scope, marked = true) => worded(markFiles(engine.library, { scope, marked })),
    overview() {
      applyCleanups(engine.library, scanId);
      return readOverview(engine.library, scanId);
    },
  };
}
