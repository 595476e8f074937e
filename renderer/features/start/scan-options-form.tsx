import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { DRIVE_KINDS, MATCH_LEVELS, type DriveKind } from '../../../shared/scan.ts';
import { KeepRules } from '../../ui/keep-rules.tsx';
import { FileChoiceFields } from '../../ui/file-choice-fields.tsx';
import { useDraft } from '../../state/draft.ts';
import { facts, kindsText } from '../../ui/text/labels.ts';
import './scan-options-form.css';

export function ScanOptionsForm(): ReactNode {
  const draft = useDraft();
  const { match, kinds, compareFolders, drive, minSize, maxSize, exclude, keep } = draft;
  const set = useDraft.setState;
  return (
    <details className="job-options">
      <summary>
        <ChevronRight size={16} /> <strong>{message('options.title')}</strong>
        <span className="muted small-text">
          {facts(
            compareFolders ? message('common.all-files') : kindsText(kinds),
            message(`level-in-list.${match}`),
            compareFolders ? message('options.folders-compared') : '',
            minSize && message('options.from-size', { size: minSize }),
            maxSize && message('options.to-size', { size: maxSize }),
            drive === 'auto' ? '' : message(`drive.${drive}`),
            exclude.trim() && message('options.names-left-out'),
            keep.length > 0 ? message('options.rules', { count: keep.length }) : '',
          )}
        </span>
      </summary>
      <div className="scan-options-fields">
        <div className="form-fields">
          <label>
            {message('options.look-for')}
            <select
              className="field"
              value={match}
              onChange={(event) => set({ match: MATCH_LEVELS[event.target.selectedIndex] ?? match })}
            >
              {MATCH_LEVELS.map((level) => (
                <option key={level} value={level}>
                  {message(`level.${level}`)}
                </option>
              ))}
            </select>
          </label>
          <label>
            {message('options.kind-of-drive')}
            <select
              className="field"
              value={drive}
              onChange={(event) => set({ drive: event.target.value as DriveKind })}
            >
              {DRIVE_KINDS.map((value) => (
                <option key={value} value={value}>
                  {message(`drive.${value}`)}
                </option>
              ))}
            </select>
          </label>
          <label className="whole-row tick">
            <input
              type="checkbox"
              checked={compareFolders}
              onChange={(event) => set({ compareFolders: event.target.checked })}
            />
            {message('options.compare-folders')}
          </label>
        </div>
        <FileChoiceFields choice={draft} everyKind={compareFolders} onChange={(change) => set(change)} />
        <div className="form-fields">
          <div className="whole-row">
            <p>{message('common.which-copy-to-keep')}</p>
            <KeepRules rules={keep} onChange={(rules) => set({ keep: rules })} />
          </div>
        </div>
        <p className="muted small-text">{message('options.this-scan-only')}</p>
      </div>
    </details>
  );
}
