import { Copy, Info } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { Scan } from '../../../shared/scan.ts';
import { rescan } from '../../state/session.ts';
import { showSettings } from '../../state/settings.ts';
import { bridge } from '../../ui/bridge.ts';
import { markup } from '../../ui/markup.ts';
import { attempt, notify } from '../../ui/notify.ts';
import './banner.css';

export function FfmpegNotice({ scan }: { scan: Scan }): ReactNode {
  const { withoutFfmpeg } = scan.summary;
  if (!withoutFfmpeg) return null;
  const copy = async (): Promise<void> => {
    await bridge.request('copy-install-command', { scanId: scan.id });
    notify({ tone: 'done', text: message('ffmpeg.copied') });
  };
  return (
    <section className="banner calm" aria-label={message('ffmpeg.missing')}>
      <Info size={18} />
      <p role="status">
        <strong>{message('ffmpeg.not-checked', { count: withoutFfmpeg.files })}</strong>{' '}
        {markup('ffmpeg.needed', { command: <code>{word(withoutFfmpeg.install)}</code> })}
      </p>
      <div className="button-row">
        <button className="button" onClick={() => attempt(copy)}>
          <Copy size={15} /> {message('ffmpeg.copy-command')}
        </button>
        <button className="button" title={message('ffmpeg.locate-hint')} onClick={showSettings}>
          {message('ffmpeg.locate-in-settings')}
        </button>
        <button className="button" onClick={() => attempt(() => rescan(scan.id))}>
          {message('common.scan-again')}
        </button>
      </div>
    </section>
  );
}
