/** Lightroom Classic's `.lrcat`. */
import { dirname, join } from 'node:path';
import type { Facts, List, Pictures } from './facts.ts';
import type { CatalogFolder, Locator } from './locate.ts';
import { refuseCycles, type Tables } from './tables.ts';

/** The catalog has a file's size on import, and Lightroom saves metadata into these afterwards. */
const REWRITTEN = /^(jpe?g|tiff?|dng|ps[db]|png|hei[cf]|avif|jxl)$/i;

function readFolders(tables: Tables, catalog: string): Map<number, CatalogFolder> {
  const roots = new Map<number, { absolute: string; relative: string }>();
  tables.each(
    'AgLibraryRootFolder',
    { id_local: 'id', absolutePath: 'name', relativePathFromCatalog: 'text' },
    (row) => roots.set(row.id_local, { absolute: row.absolutePath, relative: row.relativePathFromCatalog }),
  );
  const folders = new Map<number, CatalogFolder>();
  tables.each('AgLibraryFolder', { id_local: 'id', rootFolder: 'id', pathFromRoot: 'name' }, (row) => {
    const { absolute = '', relative = '' } = roots.get(row.rootFolder) ?? {};
    const spelled = `${absolute.replace(/[\\/]$/, '')}/${row.pathFromRoot}`;
    const places = [spelled, ...(relative ? [join(dirname(catalog), relative, row.pathFromRoot)] : [])];
    folders.set(row.id_local, { spelled, places, isRoot: row.pathFromRoot === '' });
  });
  return folders;
}

function readFiles(tables: Tables, locator: Locator, facts: Facts, catalog: string): Pictures {
  const folders = readFolders(tables, catalog);
  const files: Pictures = new Map();
  tables.each(
    'AgLibraryFile',
    {
      id_local: 'id',
      folder: 'id',
      baseName: 'name',
      extension: 'name',
      importHash: 'text',
      sidecarExtensions: 'text',
    },
    ({ id_local, folder: folderId, baseName, extension, importHash, sidecarExtensions }) => {
      const folder = folders.get(folderId);
      if (!folder) return;
      const name = extension ? `${baseName}.${extension}` : baseName;
      const inPlace = locator.inPlace(folder, name);
      // The hash is `time:name:size`.
      let found =
        inPlace ??
        locator.byTail(
          folder,
          name,
          Number(importHash.slice(importHash.lastIndexOf(':') + 1)),
          REWRITTEN.test(extension),
        );
      for (const ending of sidecarExtensions ? sidecarExtensions.split(',', 16) : []) {
        const sidecar = `${baseName}.${ending.trim()}`;
        // Lightroom looks for a sidecar beside its file, and nowhere else.
        found = found.concat(
          locator.inPlace(folder, sidecar) ?? (inPlace ? [] : locator.byTail(folder, sidecar)),
        );
      }
      if (found.length > 0) files.set(id_local, facts.use(found));
    },
  );
  return files;
}

function readKeywords(tables: Tables, facts: Facts, pictures: Pictures): void {
  const parents = new Map<number, number | null>();
  const keywords = new Map<number, { list: List; name: string }>();
  tables.eachIfPresent(
    'AgLibraryKeyword',
    { id_local: 'id', name: 'text', parent: 'number', keywordType: 'text' },
    (row) => {
      parents.set(row.id_local, row.parent);
      keywords.set(row.id_local, {
        list: row.keywordType === 'person' ? 'people' : 'keywords',
        name: row.name,
      });
    },
  );
  refuseCycles('AgLibraryKeyword', parents);
  tables.eachIfPresent('AgLibraryKeywordImage', { image: 'id', tag: 'id' }, ({ image, tag }) => {
    const keyword = keywords.get(tag);
    if (keyword) facts.list(pictures.get(image), keyword.list, keyword.name);
  });
}

function readCollections(tables: Tables, facts: Facts, pictures: Pictures): void {
  const parents = new Map<number, number | null>();
  const names = new Map<number, string>();
  tables.eachIfPresent(
    'AgLibraryCollection',
    { id_local: 'id', name: 'text', parent: 'number', systemOnly: 'number', creationId: 'text' },
    (row) => {
      parents.set(row.id_local, row.parent);
      // The quick collection and unsaved prints are Lightroom's own, and a smart collection is a search.
      if (!row.systemOnly && !row.creationId.endsWith('smart_collection')) names.set(row.id_local, row.name);
    },
  );
  refuseCycles('AgLibraryCollection', parents);
  tables.eachIfPresent('AgLibraryCollectionImage', { image: 'id', collection: 'id' }, (row) =>
    facts.list(pictures.get(row.image), 'albums', names.get(row.collection)),
  );
}

export function readLightroom(tables: Tables, locator: Locator, facts: Facts, catalog: string): void {
  const files = readFiles(tables, locator, facts, catalog);
  const pictures: Pictures = new Map();
  tables.each('Adobe_images', { id_local: 'id', rootFile: 'id', rating: 'number' }, (row) => {
    const records = files.get(row.rootFile);
    if (records) pictures.set(row.id_local, records);
    facts.rate(records, row.rating);
  });
  readKeywords(tables, facts, pictures);
  readCollections(tables, facts, pictures);
  // These two have a row for every picture, and most are empty.
  tables.eachIfPresent('AgLibraryIPTC', { image: 'id', caption: 'text' }, (row) => {
    if (row.caption) facts.caption(pictures.get(row.image), row.caption);
  });
  tables.eachIfPresent(
    'AgHarvestedExifMetadata',
    { image: 'id', gpsLatitude: 'number', gpsLongitude: 'number' },
    (row) => {
      if (row.gpsLatitude !== null) facts.place(pictures.get(row.image), row.gpsLatitude, row.gpsLongitude);
    },
  );
}
