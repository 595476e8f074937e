import type { Scan } from '../../../shared/scan.ts';
import { showView } from '../../state/review.ts';
import { startScan } from '../../state/session.ts';

/** Scans the same folders again, every file this time, and comes back to Folders. */
export async function compareFolders({ options }: Scan): Promise<void> {
  await startScan({ ...options, folders: true });
  showView('folders');
}
