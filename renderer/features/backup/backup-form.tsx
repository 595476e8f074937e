import type { ReactNode } from 'react';
import type { BackupOptions } from '../../../shared/backup.ts';
import { checkBackup, setOptions, useBackup } from '../../state/backup.ts';
import { CatalogList } from './catalog-list.tsx';
import { PlaceZone } from './place-zone.tsx';
import './backup-form.css';

function stillNeeded({ sources, backups, catalogs }: BackupOptions): string | null {
  if (sources.length === 0) return 'First add what to check.';
  return backups.length + catalogs.length === 0 ? 'Now add a backup folder, or tick a catalog.' : null;
}

export function BackupForm(): ReactNode {
  const options = useBackup((backup) => backup.options);
  const needed = stillNeeded(options);
  return (
    <main className="backup-screen">
      <div className="backup-scroller">
        <div className="backup-form">
          <p className="muted backup-lead">
            Finds every file that has no copy in your backup, under any name. A check only reads.
          </p>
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
          Also look for retagged and smaller versions (slower)
        </label>
        <p className="muted small-text" role="status">
          {needed}
        </p>
        <button className="button primary big" disabled={needed !== null} onClick={checkBackup}>
          Check the backup
        </button>
      </div>
    </main>
  );
}
