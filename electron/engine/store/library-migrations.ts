import { FACTS_BY_INODE } from './cache/moves.ts';
import type { Database, Migration } from './database.ts';

/**
 * A path is `ANY`: text, or a blob when its bytes are not UTF-8. `mtime` and `ctime` are nanoseconds,
 * other times milliseconds. Ids that the window holds are never used twice.
 */
export const LIBRARY_MIGRATIONS: readonly Migration[] = [
  `CREATE TABLE hashes (
     id INTEGER PRIMARY KEY,
     folder ANY NOT NULL,
     algorithm TEXT NOT NULL,
     names BLOB NOT NULL,
     records BLOB NOT NULL,
     checksum INTEGER NOT NULL
   ) STRICT;
   CREATE INDEX hashes_by_folder ON hashes (folder, algorithm);

   CREATE TABLE media (hash TEXT PRIMARY KEY, info TEXT NOT NULL) STRICT, WITHOUT ROWID;

   -- Fingerprints and the like: see facts.ts. The body comes last, so that reading the rest does not page through it.
   CREATE TABLE facts (
     kind TEXT NOT NULL,
     path ANY NOT NULL,
     stamp BLOB NOT NULL,
     problem TEXT,
     info TEXT,
     keys BLOB,
     body BLOB,
     UNIQUE (kind, path)
   ) STRICT;

   CREATE TABLE clusters (scan INTEGER NOT NULL, cluster TEXT NOT NULL) STRICT;
   CREATE INDEX clusters_by_scan ON clusters (scan);

   CREATE TABLE scans (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     started INTEGER NOT NULL,
     saved INTEGER NOT NULL,
     state TEXT NOT NULL,
     error TEXT,
     pid INTEGER NOT NULL,
     options TEXT NOT NULL,
     summary TEXT NOT NULL,
     -- Whether marks have changed since the summary was added up.
     stale INTEGER NOT NULL DEFAULT 0,
     -- Goes up when groups are hidden or shown again.
     revision INTEGER NOT NULL DEFAULT 0,
     -- The state of the journal when it was last read, and the files that it had removed.
     journal TEXT,
     removed INTEGER NOT NULL DEFAULT 0
   ) STRICT;

   CREATE TABLE groups (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     scan INTEGER NOT NULL,
     match TEXT NOT NULL,
     kind TEXT NOT NULL,
     hash TEXT NOT NULL,
     file_count INTEGER NOT NULL,
     -- What the list sorts by. Marking changes none of them, so rows stay where they are.
     saving INTEGER NOT NULL,
     size INTEGER NOT NULL,
     modified INTEGER NOT NULL,
     name TEXT NOT NULL,
     folder TEXT NOT NULL
   ) STRICT;
   CREATE INDEX groups_by_scan ON groups (scan);

   -- A row for each group, with its id. It is narrow, so that 100,000 can be rewritten at once.
   CREATE TABLE choices (
     id INTEGER PRIMARY KEY,
     scan INTEGER NOT NULL,
     match TEXT NOT NULL,
     kind TEXT NOT NULL,
     dismissed INTEGER NOT NULL,
     -- A letter for each file, by position: see marks/choice.ts.
     marks TEXT NOT NULL,
     marked INTEGER NOT NULL,
     marked_bytes INTEGER NOT NULL,
     reclaimable INTEGER NOT NULL,
     -- The position of the marked file whose place the keeper takes.
     place INTEGER,
     -- Whether every mark was made in this group alone, none by the scan or in bulk.
     by_hand INTEGER NOT NULL,
     keeper INTEGER NOT NULL,
     why TEXT NOT NULL,
     -- Files that no clean-up has removed.
     live INTEGER NOT NULL,
     -- Marks and the three tallies, if all that may go were marked; and the files that would stay.
     all_marks TEXT NOT NULL,
     all_marked INTEGER NOT NULL,
     all_bytes INTEGER NOT NULL,
     all_reclaimable INTEGER NOT NULL,
     held_protected INTEGER NOT NULL,
     held_accompanied INTEGER NOT NULL
   ) STRICT;
   -- In this order the totals are added up without sorting.
   CREATE INDEX choices_by_scan ON choices (scan, match, kind);

   CREATE TABLE markings (id INTEGER PRIMARY KEY, scan INTEGER NOT NULL, changed INTEGER NOT NULL, step TEXT NOT NULL) STRICT;
   CREATE TABLE earlier_choices (
     marking INTEGER, id INTEGER,
     marks TEXT, marked INTEGER, marked_bytes INTEGER, reclaimable INTEGER,
     place INTEGER, by_hand INTEGER, keeper INTEGER, why TEXT, live INTEGER,
     all_marks TEXT, all_marked INTEGER, all_bytes INTEGER, all_reclaimable INTEGER,
     held_protected INTEGER, held_accompanied INTEGER,
     PRIMARY KEY (marking, id)
   ) STRICT, WITHOUT ROWID;

   CREATE TABLE files (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     group_id INTEGER NOT NULL,
     position INTEGER NOT NULL,
     path ANY NOT NULL,
     -- The path at the scan, while a clean-up has the file elsewhere.
     origin ANY,
     -- The path as a search compares it; NULL for ASCII, whose case SQLite ignores by itself.
     folded TEXT,
     size INTEGER NOT NULL,
     inode INTEGER NOT NULL,
     mtime INTEGER NOT NULL,
     ctime INTEGER NOT NULL,
     links INTEGER NOT NULL,
     protected INTEGER NOT NULL,
     -- Whether the scan found that nothing is lost with it, so long as the first file stays.
     spare INTEGER NOT NULL,
     -- How it relates to the rest of its group, such as "exact copy".
     reason TEXT NOT NULL,
     media TEXT NOT NULL,
     -- JSON: how it differs from the first file. NULL for an exact copy.
     details TEXT,
     -- JSON. NULL unless the file has companions or is one.
     companions TEXT,
     -- The Undo or move that the stamp was last refreshed for: see marks/fates.ts.
     restored INTEGER
   ) STRICT;
   CREATE INDEX files_by_group ON files (group_id, position);
   CREATE INDEX accompanied_files ON files (path) WHERE companions IS NOT NULL;

   -- For pruning: which volumes have been seen at each mount point, and how far each chore has got.
   CREATE TABLE volumes (point ANY NOT NULL, mark TEXT NOT NULL, scan INTEGER NOT NULL, PRIMARY KEY (point, mark)) STRICT, WITHOUT ROWID;
   CREATE TABLE chores (name ANY PRIMARY KEY, done INTEGER NOT NULL, scan INTEGER NOT NULL, cursor INTEGER NOT NULL) STRICT, WITHOUT ROWID;

   -- Largest saving first. Each side's files are the items with a place from its "from" up to its "to".
   CREATE TABLE folder_pairs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     scan INTEGER NOT NULL,
     a ANY NOT NULL, a_from INTEGER NOT NULL, a_to INTEGER NOT NULL,
     b ANY NOT NULL, b_from INTEGER NOT NULL, b_to INTEGER NOT NULL,
     figures TEXT NOT NULL
   ) STRICT;
   CREATE INDEX folder_pairs_by_scan ON folder_pairs (scan);

   -- See Item in folders/tree.ts.
   CREATE TABLE folder_items (
     scan INTEGER NOT NULL,
     place INTEGER NOT NULL,
     path ANY NOT NULL,
     size INTEGER NOT NULL,
     content INTEGER NOT NULL,
     problem TEXT,
     second_path INTEGER NOT NULL
   ) STRICT;
   CREATE INDEX folder_items_by_scan ON folder_items (scan, place);

   CREATE TABLE skips (scan INTEGER NOT NULL, path ANY NOT NULL, reason TEXT NOT NULL) STRICT;
   CREATE INDEX skips_by_scan ON skips (scan, path);`,

  // A sweep marked or unmarked all groups of one match and kind through a single row. The next migration ends them.
  `ALTER TABLE choices RENAME TO own_choices;
   ALTER TABLE scans ADD COLUMN sweeps INTEGER NOT NULL DEFAULT 0;
   -- JSON, which holds while the scan is not stale: see tallies.ts.
   ALTER TABLE scans ADD COLUMN tallies TEXT;
   -- The scan's latest sweep when the row was written. Only later ones apply to it.
   ALTER TABLE own_choices ADD COLUMN seen INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE earlier_choices ADD COLUMN seen INTEGER NOT NULL DEFAULT 0;
   CREATE INDEX dismissed_choices ON own_choices (scan) WHERE dismissed;
   CREATE INDEX cleaned_choices ON own_choices (scan) WHERE live < length(marks);

   -- The latest sweep that marked all these groups, and the latest that unmarked them, or 0.
   CREATE TABLE sweeps (
     scan INTEGER, match TEXT, kind TEXT,
     marking INTEGER NOT NULL,
     unmarking INTEGER NOT NULL,
     PRIMARY KEY (scan, match, kind)
   ) STRICT, WITHOUT ROWID;

   CREATE VIEW choices AS SELECT
     id, own.scan, own.match, own.kind, dismissed, keeper, why, live,
     all_marks, all_marked, all_bytes, all_reclaimable, held_protected, held_accompanied,
     CASE WHEN unmarking > seen AND unmarking > marking
            THEN replace(replace(replace(iif(marking > seen, all_marks, marks), 'x', 'u'), 'h', 'u'), 'w', 'u')
          WHEN marking > seen THEN all_marks ELSE marks END AS marks,
     CASE WHEN unmarking > seen AND unmarking > marking THEN 0 WHEN marking > seen THEN all_marked ELSE marked END AS marked,
     CASE WHEN unmarking > seen AND unmarking > marking THEN 0 WHEN marking > seen THEN all_bytes ELSE marked_bytes END AS marked_bytes,
     CASE WHEN unmarking > seen AND unmarking > marking THEN 0 WHEN marking > seen THEN all_reclaimable ELSE reclaimable END AS reclaimable,
     iif(unmarking > seen AND marks GLOB '*[xhw]*', NULL, place) AS place,
     iif(unmarking > seen AND marks GLOB '*[xhw]*' OR marking > seen AND marks != all_marks, 0, by_hand) AS by_hand
   FROM own_choices AS own
   LEFT JOIN sweeps ON sweeps.scan = own.scan AND sweeps.match = own.match AND sweeps.kind = own.kind AND NOT dismissed;`,

  (db: Database): void => {
    db.exec(
      `-- JSON, or NULL: see Ties in rules/losses.ts.
       ALTER TABLE files ADD COLUMN ties TEXT;

       -- The columns of the first migration, and the files that "all" leaves because something else would be lost.
       CREATE TABLE folded_choices (
         id INTEGER PRIMARY KEY, scan INTEGER NOT NULL, match TEXT NOT NULL, kind TEXT NOT NULL,
         dismissed INTEGER NOT NULL,
         marks TEXT NOT NULL, marked INTEGER NOT NULL, marked_bytes INTEGER NOT NULL, reclaimable INTEGER NOT NULL,
         place INTEGER, by_hand INTEGER NOT NULL,
         keeper INTEGER NOT NULL, why TEXT NOT NULL, live INTEGER NOT NULL,
         all_marks TEXT NOT NULL, all_marked INTEGER NOT NULL, all_bytes INTEGER NOT NULL, all_reclaimable INTEGER NOT NULL,
         held_protected INTEGER NOT NULL, held_accompanied INTEGER NOT NULL, held_losing INTEGER NOT NULL
       ) STRICT;
       INSERT INTO folded_choices SELECT id, scan, match, kind, dismissed, ${SWEPT}, ${UNSWEPT}, 0 FROM choices;`,
    );
    foldSweepsIntoUndoSteps(db);
    db.exec(
      `DROP VIEW choices;
       DROP TABLE own_choices;
       DROP TABLE sweeps;
       ALTER TABLE scans DROP COLUMN sweeps;
       ALTER TABLE earlier_choices DROP COLUMN seen;
       ALTER TABLE earlier_choices ADD COLUMN held_losing INTEGER NOT NULL DEFAULT 0;
       ALTER TABLE folded_choices RENAME TO choices;
       CREATE INDEX choices_by_scan ON choices (scan, match, kind);
       CREATE INDEX dismissed_choices ON choices (scan) WHERE dismissed;
       CREATE INDEX cleaned_choices ON choices (scan) WHERE live < length(marks);`,
    );
  },

  `-- The first file's date taken, by the camera's clock.
   ALTER TABLE groups ADD COLUMN taken INTEGER;
   -- Whether its files lie in several folders, and whether one was not in the scan before.
   ALTER TABLE groups ADD COLUMN spread INTEGER;
   ALTER TABLE groups ADD COLUMN is_new INTEGER NOT NULL DEFAULT 0;
   -- What the groups nested in its entry add: see entries.ts.
   ALTER TABLE groups ADD COLUMN nested_saving INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE groups ADD COLUMN nested_files INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE groups ADD COLUMN nested_spread INTEGER NOT NULL DEFAULT 0;
   CREATE TABLE nested (id INTEGER PRIMARY KEY, scan INTEGER NOT NULL, parent INTEGER NOT NULL, position INTEGER NOT NULL) STRICT;
   CREATE INDEX nested_by_scan ON nested (scan);
   ALTER TABLE choices ADD COLUMN entry INTEGER;
   CREATE INDEX nested_choices ON choices (entry) WHERE entry IS NOT NULL;
   -- 0 until a scan from before these columns is opened.
   ALTER TABLE scans ADD COLUMN has_entries INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE scans ADD COLUMN new_entries INTEGER;
   UPDATE scans SET tallies = NULL;

   ALTER TABLE choices ADD COLUMN reviewed INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE earlier_choices ADD COLUMN reviewed INTEGER NOT NULL DEFAULT 0;
   -- Choices that decisions.db has yet to get.
   CREATE TABLE unsaved (id INTEGER PRIMARY KEY) STRICT;
   UPDATE choices SET reviewed = 1
   WHERE scan IN (SELECT id FROM scans WHERE options ->> 'qualityFirst')
     AND (by_hand OR marks GLOB '*u*' OR match IN ('similar', 'related') AND marked > 0
          OR why GLOB '*chose*' OR why GLOB '*marked*');
   INSERT INTO unsaved SELECT id FROM choices WHERE reviewed;

   -- Its rows lack what the files say.
   DELETE FROM media;
   ${FACTS_BY_INODE}`,
];

/** The columns of the second migration's choices that a sweep changed, and those that it did not. */
const SWEPT = 'marks, marked, marked_bytes, reclaimable, place, by_hand';
const UNSWEPT =
  'keeper, why, live, all_marks, all_marked, all_bytes, all_reclaimable, held_protected, held_accompanied';

/** Undoes every step in the old tables, newest first, and has each keep the marks that the view then shows. */
function foldSweepsIntoUndoSteps(db: Database): void {
  type OldStep = { kind: string; sweeps?: object[]; groupId?: number; decision?: number | null };
  const steps = db.prepare<[], { id: number; scan: number; step: string }>(
    'SELECT id, scan, step FROM markings WHERE scan IN (SELECT id FROM scans WHERE sweeps > 0) ORDER BY id DESC',
  );
  db.exec(`CREATE TABLE later_marks AS SELECT id, ${SWEPT} FROM choices WHERE false`);
  for (const { id, scan, step } of steps.all()) {
    const { kind, sweeps, groupId, decision } = JSON.parse(step) as OldStep;
    const run = (source: string, more = {}): unknown => db.prepare(source).run({ id, scan, ...more });
    const shown = `SELECT id, ${SWEPT} FROM choices WHERE scan = @scan`;
    if (sweeps) {
      run('DELETE FROM later_marks');
      run(`INSERT INTO later_marks ${shown}`);
      run('DELETE FROM sweeps WHERE scan = @scan');
      for (const sweep of sweeps)
        run('INSERT INTO sweeps VALUES (@scan, @match, @kind, @marking, @unmarking)', sweep);
    }
    const columns = `seen, ${SWEPT}${kind === 'query' ? '' : `, ${UNSWEPT}`}`;
    run(
      `UPDATE own_choices SET ${columns.replace(/\w+/g, '$& = earlier.$&')} FROM earlier_choices AS earlier
       WHERE marking = @id AND earlier.id = own_choices.id`,
    );
    if (kind === 'dismissal')
      run('UPDATE own_choices SET dismissed = @decision IS NULL WHERE id = @groupId', { decision, groupId });
    run(
      `UPDATE earlier_choices SET (${SWEPT}) = (SELECT ${SWEPT} FROM choices WHERE choices.id = earlier_choices.id)
       WHERE marking = @id`,
    );
    if (sweeps)
      run(
        `INSERT OR IGNORE INTO earlier_choices (marking, id, ${SWEPT})
         SELECT @id, * FROM (${shown} EXCEPT SELECT * FROM later_marks)`,
      );
  }
  db.exec('DROP TABLE later_marks');
}
