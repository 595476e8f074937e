import { bridge } from '../bridge.ts';
import { notify } from '../notify.ts';

/** Tells the user when the drop holds none, as with a picture dragged from a browser. */
export function droppedPaths({ files }: DataTransfer): string[] {
  const paths = [...files].map((file) => bridge.pathOfDropped(file)).filter(Boolean);
  if (paths.length === 0) {
    notify({
      tone: 'info',
      text: 'That is not a folder or file on this computer. Drag one from your file manager.',
    });
  }
  return paths;
}
