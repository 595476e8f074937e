/** Folders whose files may not last, known by their paths. */
import { sep } from 'node:path';
import { reason, type Reason } from '../../../shared/reason.ts';

const CACHE =
  /^(\.?caches?|.+[ ._-]cache|(inet|image|media|thumbnail|photo)cache|temporary internet files)$/i;
const TEMPORARY = /^(\.?te?mp|temporary( items| files)?|windows\.old|found\.\d{3}|lost\+found)$/i;
const DOWNLOADS = /^(downloads?|téléchargements|descargas)$/i;
/** Where cameras, camcorders and phones record, from the top of the card. */
const RECORDED = /^(dcim|mp_root|private\/(avchd|m4root|xdroot)|avchd\/bdmv)\//i;
/** Where systems mount a card, whatever its label. */
const CARD_TOP = /^(\/(run\/)?media(\/[^/]+){1,2}|\/Volumes\/[^/]+|[a-z]:)$/i;
/** A card's folders below one of these are a copy of it. */
const COLLECTION =
  /(^|[^a-z])(pictures|photos?|fotos?|bilder|images|imágenes|immagini|videos|movies|backups?|archives?|imports?)($|[^a-z])|^(19|20)\d\d($|\D)/i;

export const isPassingName = (name: string): boolean =>
  DOWNLOADS.test(name) || TEMPORARY.test(name) || CACHE.test(name);

/** How many of a path's folders are of each kind. Those that two paths share cancel out in a comparison. */
export interface Fragility {
  cache: number;
  temporary: number;
  card: number;
  downloads: number;
}

function isCardAt(names: string[], at: number): boolean {
  if (!RECORDED.test(`${names[at]}/${names[at + 1] ?? ''}/`)) return false;
  const above = names.slice(0, at);
  return CARD_TOP.test(above.join('/')) || !above.some((name) => COLLECTION.test(name));
}

/** The first `shared` folders of the path are left out. */
export function fragilityOf(folder: string, shared = 0): Fragility {
  const names = folder.split(sep);
  const own = names.slice(shared);
  const count = (pattern: RegExp): number => own.filter((name) => pattern.test(name)).length;
  return {
    cache: count(CACHE),
    temporary: count(TEMPORARY),
    card: Number(own.some((_, at) => isCardAt(names, shared + at))),
    downloads: count(DOWNLOADS),
  };
}

/** Where a keeper lies, if that may not last. The folders that it shares with the copy do not count. */
export function fragilePlace(keeperFolder: string, copyFolder: string): Reason | undefined {
  const others = copyFolder.split(sep);
  const shared = keeperFolder.split(sep).findIndex((name, at) => name !== others[at]);
  if (shared < 0) return undefined;
  const { cache, temporary, card } = fragilityOf(keeperFolder, shared);
  if (cache > 0) return reason('in-cache-folder');
  if (card > 0) return reason('in-card-folder');
  return temporary > 0 ? reason('in-temporary-folder') : undefined;
}
