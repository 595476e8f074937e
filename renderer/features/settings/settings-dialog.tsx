import { useId, useState, type ReactNode } from 'react';
import { ACTIONS, type Action } from '../../../shared/clean.ts';
import { word } from '../../../shared/reason.ts';
import { THEMES, type Theme } from '../../../shared/settings.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { KeepRules } from '../../ui/keep-rules.tsx';
import { choiceOf, readChoice, sizeProblem, type FileChoice } from '../../ui/file-choice.ts';
import { changeSettings, useSettings, useSettingsView } from '../../state/settings.ts';
import { ACTION_LABELS } from '../../ui/text/clean-labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { CacheSetting } from './cache-setting.tsx';
import { FfmpegSetting } from './ffmpeg-setting.tsx';
import { FileChoiceFields } from '../../ui/file-choice-fields.tsx';
import './settings-dialog.css';

const THEME_LABELS: Record<Theme, string> = { system: 'Same as the system', light: 'Light', dark: 'Dark' };

function Section({
  title,
  note,
  children,
}: {
  title: string;
  note?: string;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <section className="setting" aria-labelledby={id}>
      <div>
        <h3 id={id}>{title}</h3>
        {note && <p className="muted small-text">{note}</p>}
      </div>
      <div>{children}</div>
    </section>
  );
}

/** Saves what was typed, where it differs from what is stored. Sizes that cannot be used are held back. */
function saveTyped(choice: FileChoice, typed: Partial<FileChoice>): void {
  const { minSize, maxSize, ...rest } = readChoice(choice);
  const wanted = sizeProblem(choice) ? rest : { ...rest, minSize, maxSize };
  const stored = useSettings.getState();
  const changed = Object.entries(wanted).filter(
    ([name, value]) =>
      name in typed && JSON.stringify(value) !== JSON.stringify(stored[name as keyof FileChoice]),
  );
  if (changed.length > 0) changeSettings(Object.fromEntries(changed));
}

function Problems(): ReactNode {
  const problems = useSettingsView((view) => view.problems);
  return problems.map((text) => (
    <Callout key={text} tone="warning">
      <p role="status">{visibleText(word(text))}</p>
    </Callout>
  ));
}

function OpenSettings(): ReactNode {
  const { kinds, keep, action, theme } = useSettings();
  const { file, failure } = useSettingsView();
  const [typed, setTyped] = useState<Partial<FileChoice>>({});
  // Only what was typed is held here, so that a field that was not touched follows the file.
  const choice = { ...choiceOf(useSettings.getState()), ...typed, kinds };
  const problem = sizeProblem(choice);
  const close = (): void => {
    saveTyped(choice, typed);
    useSettingsView.setState({ open: false });
  };
  const buttons = (
    <>
      <p role="alert" className={`settings-status small-text ${problem || failure ? 'problem' : 'muted'}`}>
        {problem ? `The sizes are not saved. ${problem}` : (failure ?? 'Changes are saved as you make them.')}
      </p>
      <button className="button primary" data-first onClick={close}>
        Done
      </button>
    </>
  );
  return (
    <Dialog title="Settings" wide onClose={close} buttons={buttons}>
      <div className="settings">
        <Problems />
        <Section title="What to scan" note="A new scan starts with these. Its Options can change them.">
          <FileChoiceFields
            choice={choice}
            onChange={(change) =>
              change.kinds ? changeSettings({ kinds: change.kinds }) : setTyped({ ...typed, ...change })
            }
            onTyped={() => saveTyped(choice, typed)}
          />
        </Section>
        <Section title="Which copy to keep" note="For new scans.">
          <KeepRules rules={keep} onChange={(rules) => changeSettings({ keep: rules })} />
        </Section>
        <Section title="Default action" note="Offered first in a clean-up. You always confirm.">
          <select
            className="field"
            aria-label="Action offered first"
            value={action}
            onChange={(event) => changeSettings({ action: event.target.value as Action })}
          >
            {ACTIONS.map((one) => (
              <option key={one} value={one}>
                {ACTION_LABELS[one].title}
              </option>
            ))}
          </select>
          <p className="muted small-text">{ACTION_LABELS[action].note}</p>
        </Section>
        <Section title="Theme">
          <div className="choice-row" role="radiogroup" aria-label="Theme">
            {THEMES.map((one) => (
              <label key={one} className="tick">
                <input
                  type="radio"
                  name="theme"
                  checked={one === theme}
                  onChange={() => changeSettings({ theme: one })}
                />
                {THEME_LABELS[one]}
              </label>
            ))}
          </div>
        </Section>
        <Section title="ffmpeg" note="The free program that finds look-alike videos and music.">
          <FfmpegSetting />
        </Section>
        <Section title="Cache" note="Makes the next scan quick.">
          <CacheSetting />
        </Section>
        <p className="settings-path muted small-text">Settings are kept in {visibleText(file ?? '')}</p>
      </div>
    </Dialog>
  );
}

export function SettingsDialog(): ReactNode {
  return useSettingsView((view) => view.open) && <OpenSettings />;
}
