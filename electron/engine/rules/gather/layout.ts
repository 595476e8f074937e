/** The pattern that says where in the library a file goes. */
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';

const FIELDS = ['year', 'month', 'day', 'album', 'folder', 'camera', 'artist'] as const;
export type Fields = Partial<Record<(typeof FIELDS)[number], string | undefined>>;

const FIELD = /\{([^{}]*)\}/g;
const DATE_FIELD = /\{(year|month|day)\}/;
const NAME = '{name}';
const MUSIC = 'Music/{artist}/{album}/{name}';
/** Folder names stay in English, so that a library keeps its shape in any language. */
const UNDATED = 'Undated';

const segmentsOf = (layout: string): string[] => layout.split(/[\\/]/);

export function checkLayout(layout: string): void {
  if (!layout.endsWith(NAME)) throw new UserError(reason('gather.layout-needs-name', { name: NAME }));
  const rest = layout
    .slice(0, -NAME.length)
    .replace(FIELD, (whole, name) => (FIELDS.includes(name as keyof Fields) ? 'x' : whole));
  const unknown = /\{[^{}]*\}?|\}/.exec(rest)?.[0];
  if (unknown)
    throw new UserError(
      reason('gather.layout-unknown-field', {
        field: unknown,
        known: FIELDS.map((name) => `{${name}}`).join(', '),
      }),
    );
  if (/^[a-z]:/i.test(layout) || segmentsOf(layout).some((segment) => /^\.{0,2}$/.test(segment.trim())))
    throw new UserError(reason('gather.layout-leaves-library'));
}

/** With the separators that an empty field leaves at either end taken off. */
function filled(segment: string, fields: Fields): string {
  let lacks = false;
  const text = segment.replace(FIELD, (_, name: keyof Fields) => fields[name] || ((lacks = true), ''));
  return lacks ? text.replace(/^[-_. ]+|[-_. ]+$/g, '') : text;
}

/** The folders below the library, and what comes before the file's name. A folder whose fields are unknown is left out. */
export function placeBy(
  layout: string,
  fields: Fields,
  isSong: boolean,
): { folders: string[]; prefix: string } {
  const suitsMusic = layout.includes('{artist}') || !(DATE_FIELD.test(layout) || layout.includes('{camera}'));
  const segments = segmentsOf(isSong && !suitsMusic ? MUSIC : layout);
  const last = segments.pop()!.slice(0, -NAME.length);
  const firstDated = fields.year ? -1 : segments.findIndex((segment) => DATE_FIELD.test(segment));
  const folders = segments.flatMap((segment, at) => [
    ...(at === firstDated ? [UNDATED] : []),
    filled(segment, fields),
  ]);
  const before = filled(last, fields);
  const separator = /[-_. ]*$/.exec(last)![0];
  return {
    folders: folders.filter(Boolean),
    prefix: before && !before.endsWith(separator) ? before + separator : before,
  };
}
