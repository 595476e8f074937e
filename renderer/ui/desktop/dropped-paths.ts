import { message } from '../../../shared/messages/message.ts';
import { bridge } from '../bridge.ts';
import { notify } from '../notify.ts';

/** Tells the user when the drop holds none, as with a picture dragged from a browser. */
export function droppedPaths({ files }: DataTransfer): string[] {
  const paths = [...files].map((file) => bridge.pathOfDropped(file)).filter(Boolean);
  if (paths.length === 0) {
    notify({
      tone: 'info',
      text: message('common.not-a-local-file'),
    });
  }
  return paths;
}
