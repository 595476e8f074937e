/** Gathers what a catalog says of the files that it uses. Several pictures, such as virtual copies, can share a file. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import type { Wanted } from './locate.ts';

export type List = 'keywords' | 'people' | 'albums';

/** By the id that the catalog gives to a picture or a file. */
export type Pictures = Map<number, Metadata[]>;

export interface Facts {
  used: Map<string, Metadata>;
  /** Notes that the files are in use, and returns the records to fill in. */
  use(files: Wanted[]): Metadata[];
  rate(records: Metadata[] | undefined, stars: number | null): void;
  list(records: Metadata[] | undefined, list: List, name: string | undefined): void;
  caption(records: Metadata[] | undefined, text: string): void;
  place(records: Metadata[] | undefined, latitude: number | null, longitude: number | null): void;
}

const LONGEST_LIST = 1000;
const LONGEST_CAPTION = 32_000;
/** Thousands of rows for one id, times thousands of files for that id, would take hours. */
const MOST_UPDATES = 50_000_000;
const NONE: Metadata[] = [];

export function gatherFacts(): Facts {
  const used = new Map<string, Metadata>();
  let updates = 0;
  function counted(records = NONE): Metadata[] {
    if ((updates += records.length) > MOST_UPDATES) throw new UserError(reason('manager-catalog-repetitive'));
    return records;
  }
  return {
    used,
    use: (files) =>
      files.map(({ path }) => {
        let record = used.get(path);
        if (!record) used.set(path, (record = {}));
        return record;
      }),
    rate(records, stars) {
      if (stars === null || stars < 1 || stars > 5) return;
      for (const record of counted(records)) record.rating = Math.max(record.rating ?? 0, Math.round(stars));
    },
    list(records, list, name) {
      if (!name) return;
      for (const record of counted(records)) {
        const names = record[list];
        if (!names) record[list] = [name];
        else if (names.length < LONGEST_LIST && !names.includes(name)) names.push(name);
      }
    },
    caption(records, text) {
      const caption = text.trim();
      if (!caption) return;
      for (const record of counted(records)) {
        if (!record.caption) record.caption = caption;
        else if (record.caption.length < LONGEST_CAPTION && !record.caption.includes(caption))
          record.caption += `\n${caption}`;
      }
    },
    place(records, latitude, longitude) {
      if (latitude === null || longitude === null || (latitude === 0 && longitude === 0)) return;
      if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180) return;
      for (const record of counted(records)) {
        record.latitude ??= latitude;
        record.longitude ??= longitude;
      }
    },
  };
}
