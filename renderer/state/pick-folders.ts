import { bridge } from '../ui/bridge.ts';
import { addFolders } from './draft.ts';

/** Adds the folders that the user picks in a dialog to the next scan, and says whether there were any. */
export async function pickFolders(): Promise<boolean> {
  const folders = await bridge.request('pick-folders');
  addFolders(folders);
  return folders.length > 0;
}
