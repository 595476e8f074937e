import { openSite } from '../../support/cleaning.ts';
import { scratch } from '../../support/scratch.ts';
import { copyForReflink, withHook } from '../../support/system-calls.ts';

export const PAIR = [['a.jpg', 'old/b.jpg']];

export const siteWith = (files: Record<string, string> = { 'a.jpg': 'one', 'old/b.jpg': 'one' }) =>
  openSite(scratch(), files);

/** Runs `work`, and `edit` once in the middle of it: before the `nth` system call of that name. */
export function interrupted<Result>(
  name: string,
  nth: number,
  edit: () => unknown,
  work: () => Result,
): Result {
  let seen = 0;
  const result = withHook((call, args) => {
    copyForReflink(call, args);
    return call === name && ++seen === nth ? edit() : undefined;
  }, work);
  if (seen < nth) throw new Error(`there was no ${name} number ${nth}`);
  return result;
}

/** Runs `edit` once the copy has been verified and has left its path: at the first commit after a rename. */
export function whileSetAside<Result>(edit: () => unknown, work: () => Result): Result {
  const awaited = ['rename', 'commit'];
  const result = withHook((call, args) => {
    copyForReflink(call, args);
    if (call === awaited[0] && awaited.shift() === 'commit') edit();
  }, work);
  if (awaited.length > 0) throw new Error('no file was set aside');
  return result;
}
