/** Small catalogs with the tables and columns of Lightroom Classic, digiKam and darktable. */
import { mkdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { connect } from '../../electron/engine/store/database.ts';
import type { Metadata, PhotoManager } from '../../shared/metadata.ts';

export interface CatalogPicture extends Metadata {
  /** Below the root, with forward slashes. */
  path: string;
  size?: number;
  /** Lightroom's alone: `JPG,xmp`. */
  sidecars?: string;
}

export interface CatalogContents {
  /** As the catalog spells it. */
  root: string;
  pictures: CatalogPicture[];
  /** Lightroom's `relativePathFromCatalog`. */
  relativeRoot?: string;
  /** digiKam's identifier of the volume. */
  volume?: string;
}

type Add = (table: string, ...values: unknown[]) => number;

/** `add` numbers the rows of a table whose first column is its key. */
function writeDatabase(file: string, tables: Record<string, string>, fill: (add: Add) => void): string {
  mkdirSync(dirname(file), { recursive: true });
  const db = connect(file, 0);
  db.exec('PRAGMA synchronous = OFF; BEGIN');
  const inserts = new Map(
    Object.entries(tables).map(([table, columns]) => {
      db.exec(`CREATE TABLE ${table} (${columns.replace('*', ' INTEGER PRIMARY KEY')})`);
      const values = columns.replace(/\w+\*?/g, (column) => (column.endsWith('*') ? 'NULL' : '?'));
      return [table, db.prepare(`INSERT INTO ${table} VALUES (${values})`)];
    }),
  );
  fill((table, ...values) =>
    Number(inserts.get(table)!.run(values.map((value) => value ?? null)).lastInsertRowid),
  );
  db.exec('COMMIT').close();
  return file;
}

function once(make: (name: string) => number): (name: string) => number {
  const ids = new Map<string, number>();
  return (name) => ids.get(name) ?? ids.set(name, make(name)).get(name)!;
}

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);
const forward = (path: string): string => path.replaceAll('\\', '/');

export function writeLightroom(file: string, { root, pictures, relativeRoot }: CatalogContents): string {
  const tables = {
    AgLibraryRootFolder: 'id_local*, absolutePath, relativePathFromCatalog',
    AgLibraryFolder: 'id_local*, pathFromRoot, rootFolder',
    AgLibraryFile: 'id_local*, folder, baseName, extension, importHash, sidecarExtensions',
    Adobe_images: 'id_local*, rootFile, rating',
    AgLibraryKeyword: 'id_local*, name, keywordType, parent',
    AgLibraryKeywordImage: 'id_local*, image, tag',
    AgLibraryCollection: 'id_local*, name, creationId, systemOnly, parent',
    AgLibraryCollectionImage: 'id_local*, image, collection',
    AgLibraryIPTC: 'id_local*, image, caption',
    AgHarvestedExifMetadata: 'id_local*, image, gpsLatitude, gpsLongitude',
  };
  return writeDatabase(file, tables, (add) => {
    const rootId = add('AgLibraryRootFolder', `${forward(root)}/`, relativeRoot);
    const folder = once((path) => add('AgLibraryFolder', path, rootId));
    const top = add('AgLibraryKeyword', null, null, null);
    const keyword = once((name) => add('AgLibraryKeyword', name, null, top));
    const person = once((name) => add('AgLibraryKeyword', name, 'person', top));
    const collection = (name: string, systemOnly = 0): number =>
      add('AgLibraryCollection', name, 'com.adobe.ag.library.collection', systemOnly, null);
    const album = once(collection);
    const quick = collection('quick collection', 1);
    for (const { path, size, sidecars, keywords = [], people = [], albums = [], ...said } of pictures) {
      const { name, ext, base } = posix.parse(path);
      const hash = size && `407630349:${base}:${size}`;
      const fileId = add('AgLibraryFile', folder(folderOf(path)), name, ext.slice(1), hash, sidecars);
      const image = add('Adobe_images', fileId, said.rating);
      for (const tag of [...keywords.map(keyword), ...people.map(person)])
        add('AgLibraryKeywordImage', image, tag);
      for (const id of [...albums.map(album), ...(image === 1 ? [quick] : [])])
        add('AgLibraryCollectionImage', image, id);
      add('AgLibraryIPTC', image, said.caption);
      add('AgHarvestedExifMetadata', image, said.latitude, said.longitude);
    }
  });
}

export function writeDigikam(file: string, { root, pictures, volume }: CatalogContents): string {
  const tables = {
    AlbumRoots: 'id*, identifier, specificPath',
    Albums: 'id*, albumRoot, relativePath',
    Images: 'id*, album, name, status, fileSize',
    ImageInformation: 'imageid, rating',
    Tags: 'id*, pid, name',
    TagProperties: 'tagid, property, value',
    ImageTags: 'imageid, tagid',
    ImageComments: 'id*, imageid, type, comment',
    ImagePositions: 'imageid, latitudeNumber, longitudeNumber',
  };
  return writeDatabase(file, tables, (add) => {
    const rootId = volume
      ? add('AlbumRoots', volume, forward(root))
      : add('AlbumRoots', `volumeid:?path=${encodeURIComponent(forward(root))}`, '/');
    const folder = once((path) => add('Albums', rootId, `/${path.slice(0, -1)}`));
    const label = add('Tags', add('Tags', 0, '_Digikam_Internal_Tags_'), 'Color Label None');
    const keyword = once((name) => add('Tags', 0, name));
    const person = once((name) => {
      const id = add('Tags', 0, name);
      add('TagProperties', id, 'person', name);
      return id;
    });
    for (const { path, size, keywords = [], people = [], ...said } of pictures) {
      const image = add('Images', folder(folderOf(path)), posix.basename(path), 1, size);
      add('ImageInformation', image, said.rating ?? -1);
      for (const tag of [label, ...keywords.map(keyword), ...people.map(person)])
        add('ImageTags', image, tag);
      if (said.caption) add('ImageComments', image, 1, said.caption);
      if (said.latitude !== undefined) add('ImagePositions', image, said.latitude, said.longitude);
    }
  });
}

/** Also writes `data.db` beside it. */
export function writeDarktable(file: string, { root, pictures }: CatalogContents): string {
  const tables = {
    film_rolls: 'id*, folder',
    images: 'id*, film_id, filename, flags, latitude, longitude',
    tagged_images: 'imgid, tagid',
    meta_data: 'id, key, value',
  };
  writeDatabase(join(dirname(file), 'data.db'), { tags: 'id*, name' }, (addData) => {
    const tag = once((name) => addData('tags', name));
    writeDatabase(file, tables, (add) => {
      const folder = once((path) => add('film_rolls', `${root}/${path}`.slice(0, -1)));
      for (const { path, keywords = [], rating = 0, latitude, longitude, caption } of pictures) {
        const image = add(
          'images',
          folder(folderOf(path)),
          posix.basename(path),
          32 | rating,
          latitude,
          longitude,
        );
        for (const name of ['darktable|format|jpg', ...keywords]) add('tagged_images', image, tag(name));
        if (caption) add('meta_data', image, 3, caption);
      }
    });
  });
  return file;
}

const WRITERS = {
  lightroom: ['Photos.lrcat', writeLightroom],
  digikam: ['digikam4.db', writeDigikam],
  darktable: ['library.db', writeDarktable],
} as const;

/** Writes a catalog under its usual name, and returns its path. */
export function writeCatalog(app: PhotoManager, folder: string, contents: CatalogContents): string {
  const [name, write] = WRITERS[app];
  return write(join(folder, name), contents);
}
