/** The names that Google Takeout gives a file's JSON. They start from the media name: the other way is ambiguous. */

/** In UTF-16 units, before `(n)` and `.json` are added. */
const CUT_AT = 46;
const EDITS =
  '-edited,-bearbeitet,-modifié,-modificato,-bewerkt,-edytowane,-ha editado,-editado,-editat,-編集済み,-编辑'.split(
    ',',
  );
/** Less of a suffix than "-edi" counts only where the name is long enough to have been cut. */
const SHORTEST_EDIT = 4;

/** `img(1)` is `img` and `(1)`. */
export function splitNumber(stem: string): [base: string, number: string] {
  const number = (stem.endsWith(')') && /\(\d+\)$/.exec(stem)?.[0]) || '';
  return [stem.slice(0, stem.length - number.length), number];
}

/** The stem of the original, if this is that of an edit. An edit shares its original's JSON. */
export function originalOf(stem: string): string | undefined {
  const [base, number] = splitNumber(stem);
  const dash = base.lastIndexOf('-');
  if (dash < 1) return undefined;
  const suffix = base.slice(dash);
  const mayBeCut = suffix.length >= SHORTEST_EDIT || base.length >= CUT_AT;
  const isEdit = EDITS.some((edit) => (mayBeCut ? edit.startsWith(suffix) : edit === suffix));
  return isEdit ? base.slice(0, dash) + number : undefined;
}

/** A name with accents as separate marks may have been cut in either form. Half of an emoji is dropped. */
function cutsOf(name: string): string[] {
  return [name, name.normalize('NFD')]
    .filter((form) => form.length > CUT_AT)
    .map((form) =>
      form
        .slice(0, CUT_AT)
        .replace(/[\ud800-\udbff]$/, '')
        .normalize(),
    );
}

/** Takes and gives names in lower case and NFC. */
export function takeoutNames(stem: string, extension: string): string[] {
  const names: string[] = [];
  const readings: [string, string][] = [[stem, '']];
  if (stem.endsWith(')')) readings.push(splitNumber(stem));
  for (const [base, number] of readings) {
    for (const media of [`${base}.${extension}`, base]) {
      for (const whole of [media, `${media}.supplemental-metadata`]) {
        for (const name of [whole, ...cutsOf(whole)]) names.push(`${name}${number}.json`);
      }
    }
  }
  return names;
}
