import { countOf } from '../../../shared/format.ts';
import type { ScanResult } from '../../../shared/scan.ts';

const hasLineBreak = (path: string): boolean => path.includes('\n') || path.includes('\r');

/**
 * One path a line and an empty line after each group. jdupes prints a line break in a name as it is,
 * so that "x\n/home/me/thesis.pdf" reads as two paths, and a script removes a file that has no copy.
 * The format has no way to quote, so such a name is left out, with a warning.
 */
export function* renderFdupes(result: ScanResult, warn: (warning: string) => void): Generator<string> {
  let others = 0;
  for (const group of result.paths()) {
    if (group.match !== 'identical') {
      others++;
      continue;
    }
    let lines = group.paths;
    if (lines.some(hasLineBreak)) {
      for (const path of lines.filter(hasLineBreak))
        warn(`left out for the line break in its name (JSON and CSV list it): ${path}`);
      lines = lines.filter((path) => !hasLineBreak(path));
    }
    if (lines.length > 1) yield `${lines.join('\n')}\n\n`;
  }
  if (others > 0)
    warn(
      `the fdupes format lists exact copies only; it leaves out ${countOf(others, 'group')} whose files differ`,
    );
}
