import type { ReactNode } from 'react';
import type { BackupOptions } from '../../../shared/backup.ts';
import { message } from '../../../shared/messages/message.ts';
import { checkBackup, setOptions, useBackup } from '../../state/backup.ts';
import { CatalogList } from './catalog-list.tsx';
import { PlaceZone } from './place-zone.tsx';
import './backup-form.css';

function stillNeeded({ sources, backups, catalogs }: BackupOptions): string | null {
  if (sources.length === 0) return message('backup.needs-source');
  return backups.length + catalogs.length === 0 ? message('backup.needs-backup') : null;
}

export function BackupForm(): ReactNode {
  const options = useBackup((backup) => backup.options);
  const needed = stillNeeded(options);
  return (
    <main className="backup-screen">
      <div className="backup-scroller">
        <div className="backup-form">
          <p className="muted backup-lead">{message('backup.lead')}</p>
          <div className="place-zones">
            <PlaceZone side="sources" />
            <PlaceZone side="backups" />
          </div>
          <CatalogList />
        </div>
      </div>
      <div className="backup-bar button-row">
        <label className="tick">
          <input
            type="checkbox"
            checked={options.versions}
            onChange={(event) => setOptions({ versions: event.target.checked })}
          />
          {message('backup.versions')}
        </label>
        <p className="muted small-text" role="status">
          {needed}
        </p>
        <button className="button primary big" disabled={needed !== null} onClick={checkBackup}>
          {message('backup.check-the-backup')}
        </button>
      </div>
    </main>
  );
}
