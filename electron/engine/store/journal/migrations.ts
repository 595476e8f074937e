/** Paths and times are held as in `library-migrations.ts`. */
export const JOURNAL_MIGRATIONS = [
  `CREATE TABLE cleanups (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     action TEXT NOT NULL,
     started INTEGER NOT NULL,
     state TEXT NOT NULL,
     error TEXT
   ) STRICT;

   CREATE TABLE entries (
     id INTEGER PRIMARY KEY,
     cleanup INTEGER NOT NULL,
     -- Entries of one family were removed together, and come back together.
     family INTEGER NOT NULL,
     -- intended, held, done, refused, undoing, undone or emptied: see docs/safety.md.
     state TEXT NOT NULL,
     reason TEXT,
     path ANY NOT NULL,
     keeper ANY NOT NULL,
     match TEXT NOT NULL,
     -- Where the file goes: the trash, the quarantine, or a temporary name beside it.
     aside ANY NOT NULL,
     -- The name beside it under which a replacement is built.
     temporary ANY NOT NULL,
     -- The trash's own record of the file.
     label ANY,
     hash TEXT,
     size INTEGER NOT NULL,
     atime INTEGER NOT NULL,
     mtime INTEGER NOT NULL,
     mode INTEGER NOT NULL,
     uid INTEGER NOT NULL,
     gid INTEGER NOT NULL,
     links INTEGER NOT NULL,
     -- The top folder of its volume, which tells a missing file from an unplugged drive.
     volume ANY NOT NULL,
     keeperSize INTEGER NOT NULL,
     keeperMtime INTEGER NOT NULL
   ) STRICT;
   CREATE INDEX entries_by_cleanup ON entries (cleanup);
   CREATE INDEX entries_by_path ON entries (path);
   CREATE INDEX entries_by_hash ON entries (hash) WHERE hash IS NOT NULL;
   CREATE INDEX unsettled_entries ON entries (id) WHERE state IN ('intended', 'held', 'undoing');

   -- A keeper that takes the place of an entry's file.
   CREATE TABLE moves (
     entry INTEGER PRIMARY KEY,
     -- moving, moved, returning, back or lost: see docs/safety.md.
     state TEXT NOT NULL,
     source ANY NOT NULL,
     target ANY NOT NULL
   ) STRICT;
   CREATE INDEX moves_by_source ON moves (source);
   CREATE INDEX moves_by_target ON moves (target);

   CREATE TABLE removed_folders (
     cleanup INTEGER NOT NULL,
     path ANY NOT NULL,
     mode INTEGER NOT NULL,
     uid INTEGER NOT NULL,
     gid INTEGER NOT NULL,
     PRIMARY KEY (cleanup, path)
   ) STRICT, WITHOUT ROWID;
   CREATE INDEX removed_folders_by_path ON removed_folders (path);`,

  `-- See drives.ts. Entries from before this table have no drive.
   CREATE TABLE drives (
     id INTEGER PRIMARY KEY,
     point ANY NOT NULL,
     root ANY NOT NULL,
     type TEXT NOT NULL,
     -- A JSON list.
     marks TEXT NOT NULL,
     tag ANY
   ) STRICT;
   ALTER TABLE entries ADD COLUMN drive INTEGER;
   ALTER TABLE entries ADD COLUMN keeperDrive INTEGER;
   -- The file's extended attributes, if it has any: JSON, with values in base64.
   ALTER TABLE entries ADD COLUMN attributes TEXT;

   -- Copies under way: see copies.ts.
   CREATE TABLE copies (temporary ANY PRIMARY KEY, volume ANY NOT NULL) STRICT, WITHOUT ROWID;`,

  `-- A keeper's sidecar that was given what a copy said: see sidecars.ts.
   CREATE TABLE sidecars (
     id INTEGER PRIMARY KEY,
     cleanup INTEGER NOT NULL,
     state TEXT NOT NULL,
     path ANY NOT NULL,
     temporary ANY NOT NULL,
     volume ANY NOT NULL,
     -- JSON, and the SHA-256 of what was written.
     facts TEXT NOT NULL,
     hash TEXT NOT NULL,
     -- Its bytes before, and as JSON its mode, owner, times and attributes. NULL if there was none.
     earlier BLOB,
     earlier_state TEXT
   ) STRICT;
   CREATE INDEX open_sidecars ON sidecars (state) WHERE state NOT IN ('restored', 'edited');
   CREATE INDEX sidecars_by_path ON sidecars (path);
   -- The keeper's sidecar that holds what the entry's file said.
   ALTER TABLE entries ADD COLUMN sidecar ANY;
   CREATE INDEX entries_by_sidecar ON entries (sidecar) WHERE sidecar IS NOT NULL;
   -- 1 if the file was not marked itself, but went along with one that was.
   ALTER TABLE entries ADD COLUMN companion INTEGER NOT NULL DEFAULT 0;
   CREATE INDEX companion_entries ON entries (cleanup) WHERE companion;

   -- What a file that was added to a library came from, and how many folders were made for it: see origins.ts.
   CREATE TABLE origins (
     entry INTEGER NOT NULL,
     path ANY NOT NULL,
     size INTEGER NOT NULL,
     mtime INTEGER NOT NULL,
     same_bytes INTEGER NOT NULL,
     PRIMARY KEY (entry, path)
   ) STRICT, WITHOUT ROWID;
   CREATE TABLE made_folders (entry INTEGER PRIMARY KEY, count INTEGER NOT NULL) STRICT;`,

  `-- A keeper that is copied brings its companions, each as a further part.
   CREATE TABLE parts (
     entry INTEGER NOT NULL,
     part INTEGER NOT NULL,
     state TEXT NOT NULL,
     source ANY NOT NULL,
     target ANY NOT NULL,
     size INTEGER NOT NULL,
     PRIMARY KEY (entry, part)
   ) STRICT;
   INSERT INTO parts SELECT entry, 0, moves.state, source, target, keeperSize FROM moves JOIN entries ON id = entry;
   DROP TABLE moves;
   ALTER TABLE parts RENAME TO moves;
   CREATE INDEX moves_by_source ON moves (source);
   CREATE INDEX moves_by_target ON moves (target);`,
] as const;
