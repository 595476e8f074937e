import { ChevronRight } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import { DEFAULT_LAYOUT } from '../../../shared/gather.ts';
import { message, type PlainCode } from '../../../shared/messages/message.ts';
import { MATCH_LEVELS } from '../../../shared/scan.ts';
import { useGather } from '../../state/gather.ts';
import { useSettings } from '../../state/settings.ts';
import { facts } from '../../ui/text/labels.ts';

const PRESETS = new Map<string, PlainCode>([
  [DEFAULT_LAYOUT, 'layout.month'],
  ['{year}/{year}-{month}-{day}/{name}', 'layout.day'],
  ['{year}/{name}', 'layout.year'],
  ['{year}/{album}/{name}', 'layout.album'],
  ['{folder}/{name}', 'layout.folder'],
]);
const FIELDS = '{year} {month} {day} {album} {folder} {camera} {artist}';

export function GatherOptions(): ReactNode {
  const remembered = useSettings((settings) => settings.layout);
  const layout = useGather((gather) => gather.layout) ?? remembered;
  const match = useGather((gather) => gather.match);
  const preset = PRESETS.get(layout);
  const hintId = useId();
  return (
    <details className="job-options">
      <summary>
        <ChevronRight size={16} /> <strong>{message('options.title')}</strong>
        <span className="muted small-text">
          {facts(preset ? message(preset) : layout, message(`gathering.match.${match}`))}
        </span>
      </summary>
      <div className="form-fields">
        <label>
          {message('layout.title')}
          <select
            className="field"
            value={preset ? layout : ''}
            onChange={(event) => useGather.setState({ layout: event.target.value })}
          >
            {[...PRESETS].map(([pattern, label]) => (
              <option key={pattern} value={pattern}>
                {message(label)}
              </option>
            ))}
            <option value="">{message('layout.own')}</option>
          </select>
        </label>
        <label>
          {message('layout.pattern')}
          <input
            className="field"
            value={layout}
            placeholder={DEFAULT_LAYOUT}
            spellCheck={false}
            aria-describedby={hintId}
            onChange={(event) => useGather.setState({ layout: event.target.value })}
          />
        </label>
        <p id={hintId} className="whole-row muted small-text">
          {message('layout.hint', { fields: FIELDS, name: '{name}' })}
        </p>
        <label className="whole-row">
          {message('gathering.match')}
          <select
            className="field"
            value={match}
            onChange={(event) =>
              useGather.setState({ match: MATCH_LEVELS[event.target.selectedIndex] ?? match })
            }
          >
            {MATCH_LEVELS.map((level) => (
              <option key={level} value={level}>
                {message(`gathering.match.${level}`)}
              </option>
            ))}
          </select>
        </label>
      </div>
    </details>
  );
}
