import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseKeeper, takePlace } from '../../../electron/engine/jobs/review/entry-marking.ts';
import { dismissGroup, markFiles, undoMarking } from '../../../electron/engine/jobs/review/marking.ts';
import { toColumns } from '../../../electron/engine/rules/marks.ts';
import { CHOICE_COLUMNS, readChoice } from '../../../electron/engine/store/review/choices.ts';
import { readOverview } from '../../../electron/engine/store/scans/queries.ts';
import { forgetScan } from '../../../electron/engine/store/scans/scans.ts';
import { saveTallies } from '../../../electron/engine/store/scans/tallies.ts';
import { openScanWriter } from '../../../electron/engine/store/scans/writer.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../shared/scan.ts';
import { openEngine } from '../../support/scanning.ts';
import { native } from '../../support/slashes.ts';

const MATCHES = ['identical', 'identical', 'same-content', 'similar', 'related'];
const KINDS = ['image', 'audio'];
const FILES = 3;

/** Every match with every kind. Some files are protected, and some are hard links. */
function groupNumber(number) {
  const [match, kind] = [MATCHES[number % 5], KINDS[number % 2]];
  const files = Array.from({ length: FILES }, (_, position) => ({
    path: native(`/root/${position}/${number}`),
    size: 100 * number + position + 1,
    modified: 0,
    keep: position === 0 || match === 'similar' || match === 'related',
    protected: number % 3 === 0 && position === 2,
    reason: 'a copy',
    links: number % 4 === 0 && position === 1 ? 2 : 1,
    media: { kind },
    inode: 0n,
    mtime: 0n,
    ctime: 0n,
  }));
  return { match, kind, hash: `${number}`, files, why: 'the first' };
}

/** `narrowing` is added to every query. */
function openScan(library, narrowing, running) {
  const writer = openScanWriter(library, {
    ...DEFAULT_SCAN_OPTIONS,
    roots: [native('/root')],
    match: 'similar',
  });
  const { scanId } = writer;
  const column = (source) => library.sql(source).pluck().all(scanId);
  const groupIds = () => column('SELECT id FROM groups WHERE scan = ? ORDER BY id');
  const groupAt = (at) => groupIds().at(at % groupIds().length);
  const fileAt = (at) =>
    library
      .sql('SELECT id FROM files WHERE group_id = ? AND position = ?')
      .pluck()
      .get(groupAt(at >> 2), at % FILES);
  for (let number = 0; number < 10; number++) writer.addGroup(groupNumber(number));
  writer.save(running ? 'running' : 'done');

  const actions = {
    all: ({ match, kind, yes }) =>
      markFiles(library, {
        scope: { query: { scanId, match, kind, search: '', sort: 'saving', ...narrowing } },
        marked: yes,
      }),
    some: ({ at, yes }) =>
      markFiles(library, {
        scope: { query: { scanId, match: null, kind: null, search: `/1/${at % 10}`, sort: 'saving' } },
        marked: yes,
      }),
    file: ({ at, yes }) => markFiles(library, { scope: { fileId: fileAt(at) }, marked: yes }),
    keeper: ({ at }) => chooseKeeper(library, fileAt(at)),
    place({ at }) {
      const isKeeper = readChoice(library, groupAt(at >> 2)).keeper === at % FILES;
      return takePlace(library, { fileId: fileAt(at), wanted: !isKeeper });
    },
    dismiss: ({ at, yes }) => dismissGroup(library, groupAt(at), yes),
    undo: () => undoMarking(library, scanId),
    found() {
      if (!running) return;
      writer.addGroup(groupNumber(groupIds().length));
      writer.save('running');
    },
  };
  const rows = () =>
    library.sql(`SELECT ${CHOICE_COLUMNS} FROM choices WHERE scan = ? ORDER BY id`).raw().all(scanId);
  function sums() {
    const { scan, totals, canUndoMarking } = readOverview(library, scanId);
    return { summary: scan.summary, totals, canUndoMarking };
  }
  function check() {
    expect(rows()).toEqual(groupIds().map((id) => toColumns(readChoice(library, id))));
    const kept = sums();
    saveTallies(library, scanId);
    expect(sums()).toEqual(kept);
    return { rows: rows(), ...kept };
  }
  function close() {
    writer.save('done');
    // Takes its decisions back, which the next scan would otherwise recall.
    for (const id of groupIds()) dismissGroup(library, id, false);
    forgetScan(library, scanId);
  }
  return { act: (step) => actions[step.action](step), check, close };
}

const step = fc.record({
  action: fc.constantFrom(...'all all all some file keeper place dismiss undo undo found'.split(' ')),
  at: fc.nat(47),
  yes: fc.boolean(),
  match: fc.constantFrom(null, null, null, ...MATCHES.slice(1)),
  kind: fc.constantFrom(null, null, ...KINDS),
});

test('any markings keep the totals true, do the same for a whole scan as for its folder, and can all be undone', () => {
  const libraries = [openEngine().library, openEngine().library];
  fc.assert(
    fc.property(fc.array(step, { minLength: 15, maxLength: 30 }), fc.boolean(), (steps, running) => {
      const whole = openScan(libraries[0], {}, running);
      const byFolder = openScan(libraries[1], { folder: native('/root') }, running);
      const first = whole.check().rows;
      try {
        for (const next of steps) {
          expect(whole.act(next)).toEqual(byFolder.act(next));
          expect(whole.check()).toEqual(byFolder.check());
        }
        while (whole.check().canUndoMarking) {
          for (const scan of [whole, byFolder]) scan.act({ action: 'undo' });
          expect(whole.check()).toEqual(byFolder.check());
        }
        expect(whole.check().rows.slice(0, first.length)).toEqual(first);
      } finally {
        for (const scan of [whole, byFolder]) scan.close();
      }
    }),
    { seed: 20_261_224, numRuns: 25 },
  );
});
