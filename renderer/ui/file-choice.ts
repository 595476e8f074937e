import { decimalMark } from '../../shared/format.ts';
import type { Kind } from '../../shared/media.ts';
import { message } from '../../shared/messages/message.ts';
import type { Settings } from '../../shared/settings.ts';
import { parseSize, sizeText } from './text/size-text.ts';

/** Which files a scan looks at, as the fields of Start and Settings hold it. */
export interface FileChoice {
  kinds: Kind[];
  /** These three as typed. */
  minSize: string;
  maxSize: string;
  exclude: string;
}

type FileSettings = Pick<Settings, keyof FileChoice>;

export function choiceOf({ kinds, minSize, maxSize, exclude }: FileSettings): FileChoice {
  return {
    kinds,
    minSize: minSize ? sizeText(minSize) : '',
    maxSize: maxSize === null ? '' : sizeText(maxSize),
    exclude: exclude.join('\n'),
  };
}

export function readChoice({ kinds, minSize, maxSize, exclude }: FileChoice): FileSettings {
  return {
    kinds,
    minSize: parseSize(minSize) ?? 0,
    maxSize: parseSize(maxSize),
    exclude: exclude
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean),
  };
}

/** Why the sizes cannot be used, or null. */
export function sizeProblem({ minSize, maxSize }: Pick<FileChoice, 'minSize' | 'maxSize'>): string | null {
  if ([minSize, maxSize].some((text) => text.trim() !== '' && parseSize(text) === null)) {
    return message('fields.size-unreadable', { mark: decimalMark() });
  }
  return (parseSize(minSize) ?? 0) > (parseSize(maxSize) ?? Infinity)
    ? message('fields.sizes-reversed')
    : null;
}
