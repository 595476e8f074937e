/** What Google's and Apple's exports say of their files in albums, indexes and sidecars. */
import { basename, dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { append } from '../../base/collections.ts';
import type { Notify } from '../../base/errors.ts';
import type { PhotoDetails } from '../../formats/metadata/icloud.ts';
import type { MatchContext } from '../../match/matcher.ts';
import { exportOf } from './describe.ts';
import { filesOf, isMedia, type Fate, type Item } from './item.ts';
import { listFacts, mayBeList, readFacts } from './read-facts.ts';

const INDEX: Fate = { outcome: 'litter', reason: reason('gather.export-index') };
const DELETED: Fate = { outcome: 'trashed', reason: reason('gather.deleted-in-export') };
const TAKEOUT_INDEX =
  /^(archive_browser\.html|print-subscriptions\.json|shared_album_comments\.json|user-generated-memory-titles\.json)$/i;

const nameKey = (name: string): string => name.normalize().toLowerCase();
const hasTakeoutSidecar = ({ sidecars }: Item): boolean =>
  sidecars.some(({ name, item }) => /\.json$/i.test(name) && item.facts);

function tell(list: Item, item: Item, says: Item['listed'][number]): void {
  item.listed.push(says);
  (list.lists ??= []).push(item);
}

/** A name with rows that disagree is of several files, so neither row counts. In doubt a file is copied. */
function applyDetails(rows: Map<Item, [list: Item, row: PhotoDetails][]>): void {
  for (const [item, all] of rows) {
    const [list, { says, isDeleted }] = all[0]!;
    if (new Set(all.map(([, row]) => JSON.stringify([row.says, row.isDeleted]))).size > 1)
      for (const [each] of all)
        each.fate = { outcome: 'not-media', reason: reason('gather.list-ambiguous', { name: item.name }) };
    else if (isDeleted) item.fate ??= DELETED;
    else tell(list, item, says);
  }
}

async function applyLists(context: MatchContext, sources: Item[], note: Notify): Promise<void> {
  const media = sources.filter(isMedia);
  const owned = new Set(media.flatMap(({ sidecars }) => sidecars.map(({ item }) => item)));
  const lists = sources.filter(
    (item) => !item.fate && !owned.has(item) && !isMedia(item) && mayBeList(item.path),
  );
  if (lists.length === 0) return;
  const read = await readFacts(context, filesOf(lists), listFacts(context));
  const byTree = Map.groupBy(media, ({ tree }) => tree);
  const byName = Map.groupBy(media, ({ name }) => nameKey(name));
  /** The files of that name that lie nearest to the list. */
  function named(list: Item, name: string): Item[] {
    const all = byName.get(nameKey(name)) ?? [];
    const near = [
      all.filter(({ tree }) => tree === list.tree),
      all.filter((item) => exportOf(item) === exportOf(list)),
    ];
    return near.find((items) => items.length > 0) ?? [];
  }
  const rows = new Map<Item, [Item, PhotoDetails][]>();

  for (const list of lists) {
    const found = read(list.file);
    const info = 'info' in found ? found.info : undefined;
    const inFolder = byTree.get(list.tree) ?? [];
    if ('problem' in found) list.fate = { outcome: 'failed', reason: found.problem };
    else if (!info || 'title' in info) {
      if (!list.tree.startsWith('Takeout/') && !inFolder.some(hasTakeoutSidecar)) continue;
      list.lists = [];
      if (info) for (const item of inFolder) tell(list, item, { albums: [info.title] });
      if (!info?.description) continue;
      list.unkept = reason('gather.merged-without-description');
      note(reason('gather.description-not-kept', { name: info.title, description: info.description }));
    } else if ('details' in info) {
      list.lists = [];
      for (const row of info.details)
        for (const item of named(list, row.name)) append(rows, item, [list, row]);
    } else {
      const items = new Set(info.names.flatMap((name) => named(list, name)));
      // Any other folder may be called Albums.
      if (items.size === 0 && !/^(images?|imagename|imgname)$/i.test(info.names[0] ?? '')) continue;
      list.lists = [];
      if (/^albums$/i.test(basename(dirname(list.path))))
        for (const item of items) tell(list, item, { albums: [list.name.slice(0, -4)] });
    }
  }
  applyDetails(rows);
  for (const list of lists) if (list.lists?.length === 0) list.fate ??= INDEX;
}

export async function applyExports(context: MatchContext, sources: Item[], note: Notify): Promise<void> {
  for (const item of sources) {
    if (item.sidecars.some((sidecar) => sidecar.item.facts?.trashed)) item.fate ??= DELETED;
    else if (TAKEOUT_INDEX.test(item.name) && /takeout|google/i.test(item.path)) item.fate ??= INDEX;
  }
  await applyLists(context, sources, note);
  // An export describes a Live Photo once, by its still.
  for (const item of sources) {
    const isUndescribed =
      item.kind === 'video' && item.listed.every(({ taken }) => !taken) && !hasTakeoutSidecar(item);
    if (isUndescribed && item.partners.length > 0 && item.partners.every(({ fate }) => fate === DELETED))
      item.fate ??= DELETED;
  }
}
