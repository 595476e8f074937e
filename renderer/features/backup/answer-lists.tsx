import { useCallback, useState, type ReactNode } from 'react';
import type { BackupCheck, MissingFile } from '../../../shared/backup.ts';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { Skip } from '../../../shared/scan.ts';
import { useBackup } from '../../state/backup.ts';
import { bridge } from '../../ui/bridge.ts';
import { ListSwitch } from '../../ui/list-switch.tsx';
import { sentence } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { AnswerRows } from './answer-rows.tsx';

function Elsewhere({ badge, tone, path }: { badge: string; tone: string; path: string }): ReactNode {
  return (
    <span className="entry-text elsewhere" title={visibleText(path)}>
      <span className={`badge one-line ${tone}`}>{badge}</span>
      <span className="one-line muted small-text">{visibleText(path)}</span>
    </span>
  );
}

function missingFacts({ size, version, copiedTo }: MissingFile): ReactNode {
  return (
    <>
      {copiedTo ? (
        <Elsewhere badge={message('backup.copied')} tone="accent" path={copiedTo} />
      ) : (
        version && (
          <Elsewhere
            badge={message('backup.only-version', { version: word(version.difference) })}
            tone="warning"
            path={version.path}
          />
        )
      )}
      <span className="muted small-text missing-size">{formatBytes(size)}</span>
    </>
  );
}

function skipReason({ reason }: Skip): ReactNode {
  const text = sentence(visibleText(word(reason)));
  return (
    <span className="small-text skip-reason" title={text}>
      {text}
    </span>
  );
}

export function AnswerLists({ check: { id: checkId, summary } }: { check: BackupCheck }): ReactNode {
  const copy = useBackup((backup) => backup.copy);
  const [shown, setShown] = useState(summary.missing > 0 ? 'missing' : 'unknown');
  const loadMissing = useCallback(
    (offset: number, limit: number) => bridge.request('list-missing', { checkId, offset, limit }),
    [checkId],
  );
  const loadUnknown = useCallback(
    (offset: number, limit: number) => bridge.request('list-unknown', { checkId, offset, limit }),
    [checkId],
  );
  const lists = [
    { name: 'missing', label: message('backup.missing'), count: summary.missing },
    { name: 'unknown', label: message('backup.could-not-be-examined'), count: summary.unknown },
  ];
  return (
    <div className="answer-lists">
      <ListSwitch lists={lists} shown={shown} onShow={setShown} />
      {shown === 'missing' ? (
        <AnswerRows key="missing" label={message('backup.missing-files')} load={loadMissing} version={copy}>
          {missingFacts}
        </AnswerRows>
      ) : (
        <AnswerRows key="unknown" label={message('backup.not-examined')} load={loadUnknown}>
          {skipReason}
        </AnswerRows>
      )}
    </div>
  );
}
