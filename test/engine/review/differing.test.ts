import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chooseKeeper, takePlace } from '../../../electron/engine/jobs/review/entry-marking.ts';
import {
  applyKeepRules,
  markFiles,
  regroup,
  undoMarking,
} from '../../../electron/engine/jobs/review/marking.ts';
import { readMarks } from '../../../electron/engine/jobs/window/clean.ts';
import { readOverview } from '../../../electron/engine/store/scans/queries.ts';
import { openScanWriter } from '../../../electron/engine/store/scans/writer.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../shared/scan.ts';
import { openSite } from '../../support/cleaning.ts';
import { picture } from '../../support/pictures.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch } from '../../support/scratch.ts';
import { nameBelow } from '../../support/slashes.ts';
import { worded } from '../../support/worded.ts';

function reviewOf(engine, scanId) {
  const files = (match?) =>
    engine
      .read(scanId)
      .groups.filter((group) => !match || group.match === match)
      .flatMap((group) => group.files);
  const nameOf = ({ path }) => nameBelow(engine.root, path);
  const names = (match?) => files(match).map(nameOf);
  const fileId = (name, match?) => files(match).find((file) => nameOf(file) === name).id;
  const mark = (scope, marked = true) => worded(markFiles(engine.library, { scope, marked }));
  return {
    ...{ root: engine.root, library: engine.library, scanId, names, fileId, mark },
    markAll: (match, marked = true) =>
      mark({ query: { scanId, match, kind: null, search: '', sort: 'saving' } }, marked),
    marked: () =>
      files()
        .filter(({ keep }) => !keep)
        .map(nameOf)
        .sort(),
    givers: () =>
      files()
        .filter(({ givesPlace }) => givesPlace)
        .map(nameOf),
    overview: () => readOverview(engine.library, scanId),
  };
}

/** Stored groups of 10-byte files. The scan marks those whose names begin with "spare". */
function stored(groups) {
  const engine = openEngine();
  const writer = openScanWriter(engine.library, { ...DEFAULT_SCAN_OPTIONS, match: 'similar' });
  const plain = {
    size: 10,
    modified: 0,
    protected: false,
    reason: '',
    links: 1,
    media: {},
    inode: 1n,
    mtime: 0n,
    ctime: 0n,
  };
  for (const [match, names] of Object.entries(groups)) {
    const files = names.map((name) => ({
      ...plain,
      path: join(engine.root, name),
      keep: !name.startsWith('spare'),
    }));
    writer.addGroup({ match, kind: 'image', hash: match, why: '', files });
  }
  writer.save('done');
  return reviewOf(engine, writer.scanId);
}

const MIXED = {
  identical: ['a', 'spare1'],
  'same-content': ['b', 'spare2', 'tagged'],
  similar: ['c', 'small', 'tiny'],
  related: ['d', 'burst'],
};

test('marking everything, or a folder, marks only copies with which nothing is lost', () => {
  const scan = stored(MIXED);
  scan.markAll(null, false);
  expect(scan.markAll(null)).toMatchObject({ changed: 2, left: { length: 3 } });
  expect(scan.marked()).toEqual(['spare1', 'spare2']);
  undoMarking(scan.library, scan.scanId);
  expect(scan.marked()).toEqual([]);
  scan.mark({ folderOfFileId: scan.fileId('a'), up: 0 });
  scan.markAll('related');
  scan.markAll('same-content');
  expect(scan.marked()).toEqual(['spare1', 'spare2']);
  scan.markAll('similar');
  expect(scan.marked()).toEqual(['small', 'spare1', 'spare2', 'tiny']);
});

test('another keeper clears marks that were not all made by hand, and bulk marking does not bring them back', () => {
  const scan = stored(MIXED);
  scan.markAll('similar');
  for (const name of ['small', 'tagged']) chooseKeeper(scan.library, scan.fileId(name));
  scan.markAll(null);
  expect(scan.marked()).toEqual(['spare1']);
  for (const name of ['c', 'tiny']) scan.mark({ fileId: scan.fileId(name) });
  chooseKeeper(scan.library, scan.fileId('c'));
  expect(scan.marked()).toEqual(['small', 'spare1', 'tiny']);
});

test('one file a group gives its place, until it is unmarked or the keeper changes', () => {
  const scan = stored({ similar: MIXED.similar });
  const give = (name) => takePlace(scan.library, { fileId: scan.fileId(name), wanted: true });
  give('small');
  give('tiny');
  expect([scan.givers(), scan.marked()]).toEqual([['tiny'], ['small', 'tiny']]);
  for (const clear of [
    () => scan.markAll(null, false),
    () => scan.mark({ fileId: scan.fileId('tiny') }, false),
    () => chooseKeeper(scan.library, scan.fileId('small')),
  ]) {
    clear();
    expect(scan.givers()).toEqual([]);
    undoMarking(scan.library, scan.scanId);
    expect(scan.givers()).toEqual(['tiny']);
  }
});

test('a file that is marked at two levels counts once', () => {
  const scan = stored({ identical: ['a', 'spare'], similar: ['best', 'a'] });
  expect(scan.overview().totals[1]).toMatchObject({ match: 'similar', extraBytes: 10, reclaimableBytes: 0 });
  fs.writeFileSync(join(scan.root, 'spare'), '');
  applyKeepRules(scan.library, scan.scanId, [`prefer:${join(scan.root, 'spare')}`]);
  scan.markAll('similar');
  expect(scan.overview()).toMatchObject({
    scan: { summary: { reclaimableBytes: 10 } },
    totals: [{ markedFiles: 1 }, { markedFiles: 0 }],
  });
});

test('a scan follows a moved keeper through regrouping, Undo and a second clean-up', async () => {
  const site = openSite(scratch());
  fs.mkdirSync(site.root);
  for (const [name, width] of Object.entries({ 'best.jpg': 900, 'small.jpg': 600, 'tiny.jpg': 400 }))
    await picture(3, 900, 600).resize(width).toFile(site.at(name));
  fs.copyFileSync(site.at('small.jpg'), site.at('small copy.jpg'));
  const before = site.files();
  const engine = openEngine(site.root, site.dataDir);
  const scan = reviewOf(engine, (await engine.scan({ match: 'similar' })).id);
  const clean = () => site.carryOut(site.plan(readMarks(scan.library, scan.scanId), 'trash'));
  const markBoth = () => {
    scan.markAll(null);
    takePlace(scan.library, { fileId: scan.fileId('small.jpg', 'similar'), wanted: true });
  };
  for (const id of [1, 2]) {
    markBoth();
    expect(clean()).toMatchObject({ files: 2, refused: 0, movedKeepers: 1 });
    expect(site.files()['small.jpg']).toBe(before['best.jpg']);
    regroup(scan.library, scan.scanId, id + 2);
    expect(scan.names()).toEqual(['small.jpg', 'tiny.jpg']);
    expect(site.undo(id).refused).toEqual([]);
    expect(site.files()).toEqual(before);
    expect(scan.names('similar')).toEqual(['best.jpg', 'small.jpg', 'tiny.jpg']);
  }
  markBoth();
  clean();
  scan.markAll('similar');
  expect(clean()).toMatchObject({ files: 1, refused: 0 });
  expect(Object.keys(site.files())).toEqual(['small.jpg']);
});
