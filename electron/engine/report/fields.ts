/** The fields that JSON reports share. */
import type { Catalog } from '../../../shared/backup.ts';
import type { MediaInfo } from '../../../shared/media.ts';
import { hasStrayBytes, pathText } from '../../../shared/path-text.ts';
import { codeOf, word } from '../../../shared/reason.ts';
import type { Scan, Skip } from '../../../shared/scan.ts';
import { pathBytes } from '../base/paths.ts';
import { isoTime } from '../base/text.ts';

export const JSON_VERSION = 1;

function base64(path: string): string {
  return pathBytes(path).toString('base64');
}

/** Strict parsers refuse a lone surrogate, so the exact bytes travel beside a readable path. */
export function pathFields(path: string): { path: string; pathBase64?: string } {
  return hasStrayBytes(path) ? { path: pathText(path), pathBase64: base64(path) } : { path };
}

/** A reason in English, as valid text. */
export const sentence = (reason: string): string => pathText(word(reason));

/** The sentence is for people, and the code for scripts. */
export function reasonFields(reason: string): { reason: string; reasonCode: string | null } {
  return { reason: sentence(reason), reasonCode: reason ? codeOf(reason) : null };
}

export const skipFields = ({ path, reason }: Skip): object => ({
  ...pathFields(path),
  ...reasonFields(reason),
});

export const mediaFields = (media: MediaInfo): Omit<MediaInfo, 'problem'> & { problem?: string } =>
  media.problem ? { ...media, problem: sentence(media.problem) } : media;

export function rootFields(roots: string[]): { roots: string[]; rootsBase64?: string[] } {
  return {
    roots: roots.map(pathText),
    rootsBase64: roots.some(hasStrayBytes) ? roots.map(base64) : undefined,
  };
}

export function scanFields({ id, state, error, started, finished }: Scan): object {
  return {
    id,
    state,
    complete: state === 'done',
    error: error === null ? undefined : sentence(error),
    started: isoTime(started),
    finished: finished === null ? null : isoTime(finished),
  };
}

export function catalogFields(catalog: Catalog): object {
  return { ...catalog, root: pathText(catalog.root), recorded: isoTime(catalog.recorded) };
}

/** A further member of a report, with one line an item. */
export function* jsonList<Item>(
  name: string,
  items: Iterable<Item>,
  fieldsOf: (item: Item) => object,
): Generator<string> {
  yield `,\n  "${name}": [`;
  let comma = '';
  for (const item of items) {
    yield `${comma}\n    ${JSON.stringify(fieldsOf(item))}`;
    comma = ',';
  }
  yield `${comma && '\n  '}]`;
}
