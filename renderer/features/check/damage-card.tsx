import { ArrowLeft, Wrench } from 'lucide-react';
import type { ReactNode } from 'react';
import { catalogAdvice } from '../../../shared/check-wording.ts';
import { isRepairable, type ShownDamage } from '../../../shared/check.ts';
import { kindByName } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { codeOf, word } from '../../../shared/messages/word.ts';
import { bridge } from '../../ui/bridge.ts';
import { attempt } from '../../ui/notify.ts';
import { sentence } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { Thumbnail } from '../../ui/thumbnail.tsx';

interface SideProps {
  path: string;
  previewId: number;
  badge: string;
  tone: string;
  note: string;
}

function Side({ path, previewId, badge, tone, note }: SideProps): ReactNode {
  const show = (): void => attempt(() => bridge.request('show-in-folder', { fileId: previewId }));
  return (
    <div className="damage-side">
      <Thumbnail id={previewId} kind={kindByName(path)} />
      <div>
        <span className={`badge ${tone}`}>{badge}</span>
        <strong className="one-line">{nameOf(path)}</strong>
        <p className="small-text">{note && sentence(note)}</p>
        <button
          className="damage-path muted small-text"
          title={message('review.show-in-folder')}
          onClick={show}
        >
          {visibleText(path)}
        </button>
      </div>
    </div>
  );
}

interface Props {
  file: ShownDamage;
  onRepair: () => void;
  onAccept: () => void;
}

export function DamageCard({ file, onRepair, onAccept }: Props): ReactNode {
  const { path, damage, reason, goodCopy, standIn, refusal, repaired, previewId, otherPreviewId } = file;
  const other = goodCopy
    ? {
        path: goodCopy.path,
        badge: message('checking.good-copy'),
        tone: 'accent',
        note: word(goodCopy.proof),
      }
    : standIn && {
        path: standIn.path,
        badge: message('checking.stand-in'),
        tone: 'warning',
        note: word(standIn.difference),
      };
  const advice = [
    ...(refusal ? [message('check.refused', { why: word(refusal) })] : []),
    ...catalogAdvice(file),
    ...(!goodCopy && standIn ? [message('checking.stand-in-note')] : []),
  ];
  // A second reason is a broken structure, which nobody means.
  const mayBeMeant = !repaired && damage === 'changed-silently' && codeOf(reason) !== 'and-also';
  const name = nameOf(path);
  return (
    <li className="card damage-card">
      <Side
        {...{ path, previewId }}
        badge={message(repaired ? 'action.repair.done' : `damage.title.${damage}`)}
        tone={repaired ? 'accent' : 'danger'}
        note={repaired ? message('checking.repaired-note') : word(reason)}
      />
      {goodCopy ? <ArrowLeft className="muted" size={18} /> : <span />}
      {other && otherPreviewId !== null ? (
        <Side {...other} previewId={otherPreviewId} />
      ) : (
        <p className="muted">{message('checking.no-good-copy')}</p>
      )}
      <div className="damage-buttons">
        {isRepairable(file) && (
          <button
            className="button"
            aria-label={message('checking.repair-named', { name })}
            onClick={onRepair}
          >
            <Wrench size={15} /> {message('checking.repair')}
          </button>
        )}
        {mayBeMeant && (
          <button
            className="button quiet"
            aria-label={message('checking.accept-named', { name })}
            title={message('checking.accept-note')}
            onClick={onAccept}
          >
            {message('checking.accept')}
          </button>
        )}
      </div>
      {advice.length > 0 && <p className="damage-advice small-text">{visibleText(advice.join(' '))}</p>}
    </li>
  );
}
