import { FolderCheck } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { GroupFile } from '../../../shared/scan.ts';
import { Menu, MenuItem } from '../../ui/menu.tsx';
import { mark } from '../../state/marking.ts';
import { useSession } from '../../state/session.ts';
import { nameOf, parentFolders } from '../../ui/text/path-parts.ts';

function FolderChoices({ file }: { file: GroupFile }): ReactNode {
  const options = useSession((session) => session.overview?.scan.options);
  const folders = parentFolders(file.path, options ? [...options.roots, ...options.protect] : []);
  return [true, false].map((marked) => {
    const label = marked ? message('review.mark-every-copy-in') : message('review.unmark-every-copy-in');
    return (
      <DropdownMenu.Group key={label} aria-label={label}>
        <DropdownMenu.Label className="caption">{label}</DropdownMenu.Label>
        {folders.map((folder, up) => (
          <MenuItem
            key={folder}
            label={nameOf(folder)}
            onSelect={() => mark({ folderOfFileId: file.id, up }, marked)}
          />
        ))}
      </DropdownMenu.Group>
    );
  });
}

export function FolderMenu({ file, describedBy }: { file: GroupFile; describedBy: string }): ReactNode {
  const trigger = (
    <button
      className="button quiet small"
      aria-describedby={describedBy}
      title={message('review.folder-hint')}
    >
      <FolderCheck size={14} /> {message('review.folder')}
    </button>
  );
  return (
    <Menu trigger={trigger}>
      <FolderChoices file={file} />
    </Menu>
  );
}
