import { CopyPlus, RotateCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { CopyOutcome } from '../../../shared/backup.ts';
import { message } from '../../../shared/messages/message.ts';
import { bridge } from '../../ui/bridge.ts';
import { ExportMenu } from '../../ui/export-menu.tsx';
import { checkBackup, copyMissing, forgetAnswer, useBackup, type Answer } from '../../state/backup.ts';
import { AnswerLists } from './answer-lists.tsx';
import { CopyDialog } from './copy-dialog.tsx';
import { VerdictCard } from './verdict-card.tsx';
import './backup-answer.css';

export function BackupAnswer({ answer }: { answer: Answer }): ReactNode {
  const { id: checkId, summary } = answer.check;
  const copy = useBackup((backup) => backup.copy);
  const [seen, setSeen] = useState<CopyOutcome | null>(null);
  return (
    <main className="backup-screen">
      <div className="backup-scroller">
        <div className="backup-answer">
          <VerdictCard answer={answer} />
          {summary.missing + summary.unknown > 0 && <AnswerLists check={answer.check} />}
        </div>
      </div>
      <div className="backup-bar button-row">
        <button className="button" onClick={forgetAnswer}>
          {message('backup.change-folders')}
        </button>
        <button className="button apart" onClick={checkBackup}>
          <RotateCw size={15} /> {message('common.check-again')}
        </button>
        <ExportMenu write={(format) => bridge.request('export-missing', { checkId, format })} />
        {summary.missing > 0 && (
          <button className="button primary big" onClick={() => copyMissing(checkId)}>
            <CopyPlus size={17} /> {message('backup.copy-the-missing-files')}
          </button>
        )}
      </div>
      {copy && copy !== seen && <CopyDialog outcome={copy} onClose={() => setSeen(copy)} />}
    </main>
  );
}
