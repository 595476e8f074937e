/** Two catalogs that Lightroom and digiKam wrote, against plain queries that share nothing with the readers. */
import { copyFileSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { createControl } from '../../electron/engine/base/control.ts';
import { connect } from '../../electron/engine/store/database.ts';
import { readCatalog } from '../../electron/engine/store/photo-managers/photo-managers.ts';
import { realFiles } from './real-media.ts';
import { atLeast, atMost } from './verdicts.ts';

const LIGHTROOM = `
  SELECT absolutePath || pathFromRoot || baseName || '.' || extension AS path, rating, caption,
    CAST(replace(importHash, rtrim(importHash, '0123456789'), '') AS INTEGER) AS size,
    (SELECT json_group_array(name) FROM AgLibraryKeywordImage JOIN AgLibraryKeyword k ON k.id_local = tag
      WHERE image = i.id_local) AS keywords
  FROM Adobe_images i JOIN AgLibraryFile f ON f.id_local = rootFile JOIN AgLibraryFolder d ON d.id_local = folder
    JOIN AgLibraryRootFolder r ON r.id_local = rootFolder LEFT JOIN AgLibraryIPTC c ON c.image = i.id_local`;

const DIGIKAM = `
  SELECT specificPath || relativePath || '/' || i.name AS path, fileSize AS size, rating,
    (SELECT comment FROM ImageComments WHERE imageid = i.id AND type = 1) AS caption,
    (SELECT json_group_array(name) FROM ImageTags JOIN Tags t ON t.id = tagid WHERE imageid = i.id
      AND tagid NOT IN (SELECT tagid FROM TagProperties WHERE property = 'internalTag')) AS keywords
  FROM Images i JOIN Albums a ON a.id = album JOIN AlbumRoots r ON r.id = albumRoot
    JOIN ImageInformation n ON n.imageid = i.id`;

interface Row {
  path: string;
  size: number;
  rating: number | null;
  caption: string | null;
  keywords: string;
}

export function checkRealCatalogs(folder: string): void {
  mkdirSync(join(folder, 'catalogs'), { recursive: true });
  for (const catalog of realFiles('catalogs/*')) {
    const name = basename(catalog);
    copyFileSync(catalog, join(folder, 'catalogs', name));
    const db = connect(join(folder, 'catalogs', name), 0);
    const rows = db.prepare<[], Row>(name.endsWith('.lrcat') ? LIGHTROOM : DIGIKAM).all();
    db.close();
    const moved = (path: string): string => join(folder, 'moved', path);
    const wanted = rows.flatMap(({ path, size }) => [
      { path: moved(path), size },
      { path: join(folder, 'copies', basename(path)), size },
    ]);
    const { used } = readCatalog(catalog, wanted, createControl())!;
    const right = rows.filter(({ path, rating, caption, keywords }) => {
      const said = used.get(moved(path));
      return isDeepStrictEqual(
        said && [said.rating ?? 0, said.caption ?? '', (said.keywords ?? []).toSorted()],
        [Math.max(rating ?? 0, 0), caption?.trim() ?? '', JSON.parse(keywords).sort()],
      );
    });
    atLeast(`${name}, found with their stars, caption and keywords`, right.length, rows.length, 'pictures');
    atMost(`${name}, copies taken to be in use`, used.size - rows.length, 0, 'files');
  }
}
