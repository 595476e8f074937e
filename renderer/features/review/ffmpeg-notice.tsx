import { Copy, Info } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf } from '../../../shared/format.ts';
import { word } from '../../../shared/reason.ts';
import type { Scan } from '../../../shared/scan.ts';
import { bridge } from '../../ui/bridge.ts';
import { attempt, notify } from '../../ui/notify.ts';
import { startScan } from '../../state/session.ts';
import { showSettings } from '../../state/settings.ts';
import './banner.css';

export function FfmpegNotice({ scan }: { scan: Scan }): ReactNode {
  const { withoutFfmpeg } = scan.summary;
  if (!withoutFfmpeg) return null;
  const copy = async (): Promise<void> => {
    await bridge.request('copy-install-command', { scanId: scan.id });
    notify({ tone: 'done', text: 'Copied. Paste it into a terminal.' });
  };
  return (
    <section className="banner calm" aria-label="ffmpeg is missing">
      <Info size={18} />
      <p role="status">
        <strong>
          {countOf(withoutFfmpeg.files, 'video or recording was', 'videos and recordings were')} not checked
          for copies in another encoding.
        </strong>{' '}
        That needs the free program ffmpeg. Install it with <code>{word(withoutFfmpeg.install)}</code>
      </p>
      <div className="button-row">
        <button className="button" onClick={() => attempt(copy)}>
          <Copy size={15} /> Copy command
        </button>
        <button className="button" title="Say where ffmpeg is, if you have it already" onClick={showSettings}>
          Locate in Settings
        </button>
        <button className="button" onClick={() => attempt(() => startScan(scan.options))}>
          Scan again
        </button>
      </div>
    </section>
  );
}
