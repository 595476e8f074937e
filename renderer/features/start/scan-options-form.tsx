import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf } from '../../../shared/format.ts';
import { MATCH_LEVELS, type DriveKind, type MatchLevel } from '../../../shared/scan.ts';
import { KeepRules } from '../../ui/keep-rules.tsx';
import { FileChoiceFields } from '../../ui/file-choice-fields.tsx';
import { useDraft } from '../../state/draft.ts';
import { facts, kindsText } from '../../ui/text/labels.ts';
import './scan-options-form.css';

const LEVEL_LABELS: Record<MatchLevel, string> = {
  identical: 'Exact copies only',
  'same-content': 'Exact and retagged copies',
  similar: 'Copies and look-alikes',
};

const DRIVE_LABELS: Record<DriveKind, string> = {
  auto: 'Find out automatically',
  spinning: 'Spinning disk',
  flash: 'SSD or memory card',
  share: 'Network share',
};

export function ScanOptionsForm(): ReactNode {
  const draft = useDraft();
  const { match, kinds, compareFolders, drive, minSize, maxSize, exclude, keep } = draft;
  const set = useDraft.setState;
  return (
    <details className="scan-options">
      <summary>
        <ChevronRight size={16} /> <strong>Options</strong>
        <span className="muted small-text">
          {facts(
            compareFolders ? 'All files' : kindsText(kinds),
            LEVEL_LABELS[match].toLowerCase(),
            compareFolders ? 'folders compared' : '',
            minSize && `from ${minSize}`,
            maxSize && `up to ${maxSize}`,
            drive === 'auto' ? '' : DRIVE_LABELS[drive],
            exclude.trim() && 'some names left out',
            keep.length > 0 ? countOf(keep.length, 'keep rule') : '',
          )}
        </span>
      </summary>
      <div className="scan-options-fields">
        <div className="form-fields">
          <label>
            Look for
            <select
              className="field"
              value={match}
              onChange={(event) => set({ match: MATCH_LEVELS[event.target.selectedIndex] ?? match })}
            >
              {MATCH_LEVELS.map((level) => (
                <option key={level} value={level}>
                  {LEVEL_LABELS[level]}
                </option>
              ))}
            </select>
          </label>
          <label>
            Kind of drive
            <select
              className="field"
              value={drive}
              onChange={(event) => set({ drive: event.target.value as DriveKind })}
            >
              {Object.entries(DRIVE_LABELS).map(([value, label]) => (
                <option key={value} value={value}>
                  {label}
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
            Compare whole folders, which counts every kind of file
          </label>
        </div>
        <FileChoiceFields choice={draft} everyKind={compareFolders} onChange={(change) => set(change)} />
        <div className="form-fields">
          <div className="whole-row">
            <p>Which copy to keep</p>
            <KeepRules rules={keep} onChange={(rules) => set({ keep: rules })} />
          </div>
        </div>
        <p className="muted small-text">
          Kinds, sizes, names and rules changed here apply to this scan only. To keep them, use Settings.
        </p>
      </div>
    </details>
  );
}
