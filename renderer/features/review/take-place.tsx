import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import { takePlace } from '../../state/marking.ts';
import { canGivePlace } from '../../ui/text/likeness.ts';

const wouldBringIn = (group: Group, file: GroupFile): boolean =>
  file.inLibrary === true && !group.files[0]?.inLibrary;

/** The library's file that a better version from outside could replace. */
export const libraryCopyOf = (group: Group): GroupFile | undefined =>
  group.files.find((file) => wouldBringIn(group, file) && canGivePlace(group, file));

export function TakePlace({
  group,
  file,
  describedBy,
}: {
  group: Group;
  file: GroupFile;
  describedBy?: string;
}): ReactNode {
  const label =
    file === libraryCopyOf(group)
      ? 'library.bring-in-best'
      : wouldBringIn(group, file)
        ? 'library.bring-in'
        : 'review.take-place';
  return (
    <label className="tick small-text">
      <input
        type="checkbox"
        aria-describedby={describedBy}
        checked={file.givesPlace === true}
        onChange={() => takePlace(file.id, !file.givesPlace)}
      />
      {message(label)}
    </label>
  );
}
