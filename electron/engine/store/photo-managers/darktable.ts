/** darktable's `library.db`, and the names of its tags in `data.db`. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, reasonOf, UserError } from '../../base/errors.ts';
import { childPath, toNative } from '../../base/paths.ts';
import type { Facts, Pictures } from './facts.ts';
import type { CatalogFolder, Locator } from './locate.ts';
import { withSnapshot } from './snapshot.ts';
import type { Tables } from './tables.ts';

/** Of `flags`. In old versions 6 means rejected. */
const STARS = 7;
/** DT_METADATA_XMP_DC_DESCRIPTION. */
const DESCRIPTION = 3;

/** A tag is a whole path, such as `places|France|Paris`. */
function tagNames(tables: Tables): Map<number, string> {
  const names = new Map<number, string>();
  tables.eachIfPresent('tags', { id: 'id', name: 'text' }, ({ id, name }) => {
    if (!name.startsWith('darktable|')) names.set(id, name.slice(name.lastIndexOf('|') + 1));
  });
  return names;
}

function readTagNames(tables: Tables, catalog: string, control: Control): Map<number, string> {
  const data = childPath(dirname(catalog), 'data.db');
  // Old versions keep them in the library.
  if (tables.has('tags') || !existsSync(toNative(data))) return tagNames(tables);
  try {
    return withSnapshot(data, control, tagNames);
  } catch (error) {
    if (error instanceof Cancelled) throw error;
    throw new UserError(reason('manager-catalog-tags-unread', { reason: reasonOf(error) }));
  }
}

export function readDarktable(
  tables: Tables,
  locator: Locator,
  facts: Facts,
  catalog: string,
  control: Control,
): void {
  const folders = new Map<number, CatalogFolder>();
  tables.each('film_rolls', { id: 'id', folder: 'name' }, ({ id, folder }) =>
    folders.set(id, { spelled: folder, places: [folder], isRoot: false }),
  );
  const pictures: Pictures = new Map();
  tables.each(
    'images',
    { id: 'id', film_id: 'id', filename: 'name', flags: 'number', latitude: 'number', longitude: 'number' },
    (row) => {
      const folder = folders.get(row.film_id);
      const found = folder && (locator.inPlace(folder, row.filename) ?? locator.byTail(folder, row.filename));
      if (!found?.length) return;
      const records = facts.use(found);
      pictures.set(row.id, records);
      facts.rate(records, (row.flags ?? 0) & STARS);
      facts.place(records, row.latitude, row.longitude);
    },
  );
  const names = readTagNames(tables, catalog, control);
  tables.eachIfPresent('tagged_images', { imgid: 'id', tagid: 'id' }, (row) =>
    facts.list(pictures.get(row.imgid), 'keywords', names.get(row.tagid)),
  );
  tables.eachIfPresent('meta_data', { id: 'id', key: 'number', value: 'text' }, (row) => {
    if (row.key === DESCRIPTION) facts.caption(pictures.get(row.id), row.value);
  });
}
