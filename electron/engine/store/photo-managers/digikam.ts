/** digiKam's `digikam4.db`. Its albums are the folders themselves, so they say nothing that a path does not. */
import { memoize } from '../../base/collections.ts';
import { namesOrNone, realPath } from '../../base/paths.ts';
import { readMounts } from '../../system/mounts.ts';
import type { Facts, Pictures } from './facts.ts';
import type { CatalogFolder, Locator } from './locate.ts';
import { refuseCycles, type Tables } from './tables.ts';

const BY_UUID = '/dev/disk/by-uuid';
/** Visible and hidden. The others are in the trash, or gone. */
const LIVE = [1, 2];
/** The other types are headlines and titles. */
const COMMENT = 1;
const INTERNAL_TAGS = '_Digikam_Internal_Tags_';
/** These mark a tag as digiKam's own, or as the stand-in for a face that has no name. */
const INTERNAL = /^(internalTag|(unknown|unconfirmed|ignored)Person)$/;

/** Where the volume is mounted. Only Linux tells without starting a program. */
function mountPoints(uuid: string): string[] {
  const name = namesOrNone(BY_UUID).find((known) => known.toLowerCase() === uuid.toLowerCase());
  if (name === undefined) return [];
  const device = realPath(`${BY_UUID}/${name}`);
  const isDevice = (source: string): boolean => {
    try {
      return source.startsWith('/dev/') && realPath(source) === device;
    } catch {
      // Such as /dev/root, which is only a name.
      return false;
    }
  };
  return [...readMounts().values()].filter(({ source }) => isDevice(source)).map(({ point }) => point);
}

const joined = (...parts: string[]): string =>
  parts.reduce((path, part) => `${path.replace(/[\\/]$/, '')}/${part.replace(/^\//, '')}`);

function readFolders(tables: Tables): Map<number, CatalogFolder> {
  const pointsOf = memoize(mountPoints);
  const roots = new Map<number, string[]>();
  tables.each('AlbumRoots', { id: 'id', identifier: 'text', specificPath: 'name' }, (row) => {
    // `volumeid:?uuid=…`, `volumeid:?path=…` or `networkshareid:?mountpath=…`. A plus sign is itself.
    const query = new URLSearchParams(row.identifier.replace(/^[^?]*/, '').replaceAll('+', '%2B'));
    const points = [
      ...query.getAll('path'),
      ...query.getAll('mountpath'),
      ...pointsOf(query.get('uuid') ?? ''),
    ];
    roots.set(
      row.id,
      (points.length > 0 ? points.slice(0, 16) : ['']).map((point) => joined(point, row.specificPath)),
    );
  });
  const folders = new Map<number, CatalogFolder>();
  tables.each('Albums', { id: 'id', albumRoot: 'id', relativePath: 'name' }, (row) => {
    const places = roots.get(row.albumRoot)?.map((root) => joined(root, row.relativePath));
    if (places) folders.set(row.id, { spelled: places[0]!, places, isRoot: row.relativePath === '/' });
  });
  return folders;
}

function readTags(tables: Tables, facts: Facts, pictures: Pictures): void {
  const parents = new Map<number, number>();
  const names = new Map<number, string>();
  tables.eachIfPresent('Tags', { id: 'id', pid: 'id', name: 'text' }, ({ id, pid, name }) => {
    // 0 stands for the top, though some versions give it a row.
    if (id === 0) return;
    parents.set(id, pid);
    names.set(id, name);
  });
  refuseCycles('Tags', parents);
  const own = [...names.keys()].filter((id) =>
    [names.get(id), names.get(parents.get(id)!)].includes(INTERNAL_TAGS),
  );
  for (const id of own) names.delete(id);
  const people = new Set<number>();
  tables.eachIfPresent('TagProperties', { tagid: 'id', property: 'text' }, ({ tagid, property }) => {
    if (INTERNAL.test(property)) names.delete(tagid);
    else if (property === 'person') people.add(tagid);
  });
  tables.eachIfPresent('ImageTags', { imageid: 'id', tagid: 'id' }, ({ imageid, tagid }) =>
    facts.list(pictures.get(imageid), people.has(tagid) ? 'people' : 'keywords', names.get(tagid)),
  );
}

export function readDigikam(tables: Tables, locator: Locator, facts: Facts): void {
  const folders = readFolders(tables);
  const pictures: Pictures = new Map();
  tables.each(
    'Images',
    { id: 'id', album: 'id', name: 'name', status: 'number', fileSize: 'number' },
    (row) => {
      const folder = folders.get(row.album);
      if (!folder || !LIVE.includes(row.status ?? 1)) return;
      const found =
        locator.inPlace(folder, row.name) ?? locator.byTail(folder, row.name, row.fileSize ?? undefined);
      if (found.length > 0) pictures.set(row.id, facts.use(found));
    },
  );
  tables.eachIfPresent('ImageInformation', { imageid: 'id', rating: 'number' }, (row) =>
    facts.rate(pictures.get(row.imageid), row.rating),
  );
  readTags(tables, facts, pictures);
  tables.eachIfPresent('ImageComments', { imageid: 'id', type: 'number', comment: 'text' }, (row) => {
    if (row.type === COMMENT) facts.caption(pictures.get(row.imageid), row.comment);
  });
  tables.eachIfPresent(
    'ImagePositions',
    { imageid: 'id', latitudeNumber: 'number', longitudeNumber: 'number' },
    (row) => facts.place(pictures.get(row.imageid), row.latitudeNumber, row.longitudeNumber),
  );
}
