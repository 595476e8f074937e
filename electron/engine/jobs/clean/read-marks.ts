import type { Marks } from '../../../../shared/clean.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { isLive, MARKED } from '../../rules/marks.ts';
import { readTransaction } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import { readChoice, shownGroups } from '../../store/review/choices.ts';
import { getScan } from '../../store/scans/scans.ts';

/** The input of a clean-up, as plain data. Groups without marks are in it too: a companion that they keep must stay. */
export function readMarks(library: Library, scanId: number): Marks {
  const { state, options } = getScan(library, scanId);
  if (state === 'running') throw new UserError(reason('cleanup-waits-for-scan'));
  const groups = readTransaction(library, () =>
    shownGroups(library, scanId).flatMap((id) => {
      const choice = readChoice(library, id);
      if (!choice) return [];
      const { match, marks, keeper, place } = choice;
      const files = [...new Set([keeper, ...marks.keys()])]
        .filter((index) => isLive(marks[index]))
        .map((index) => {
          const file = choice.files[index]!;
          const { path, size, modified, changed, protected: guarded } = file;
          const { usedBy, otherNames, damaged } = file.ties ?? {};
          return {
            path,
            size,
            modified,
            changed,
            protected: guarded,
            keep: marks[index] !== MARKED,
            ...(index === place && { givesPlace: true }),
            ...(usedBy && { usedBy }),
            ...(otherNames && { otherNames }),
            ...(damaged && { damaged }),
          };
        });
      return [{ match, files }];
    }),
  );
  return { roots: options.roots, protect: options.protect, groups };
}
