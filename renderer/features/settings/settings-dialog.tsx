import { useId, useState, type ReactNode } from 'react';
import { ACTIONS, type Action } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { THEMES } from '../../../shared/settings.ts';
import { changeSettings, useSettings, useSettingsView } from '../../state/settings.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { FileChoiceFields } from '../../ui/file-choice-fields.tsx';
import { choiceOf, readChoice, sizeProblem, type FileChoice } from '../../ui/file-choice.ts';
import { KeepRules } from '../../ui/keep-rules.tsx';
import { visibleText } from '../../ui/text/path-parts.ts';
import { CacheSetting } from './cache-setting.tsx';
import { FfmpegSetting } from './ffmpeg-setting.tsx';
import { LanguageSetting } from './language-setting.tsx';
import { LibrarySetting } from './library-setting.tsx';
import './settings-dialog.css';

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
        {problem
          ? message('settings.sizes-not-saved', { problem })
          : (failure ?? message('settings.saved-at-once'))}
      </p>
      <button className="button primary" data-first onClick={close}>
        {message('common.done')}
      </button>
    </>
  );
  return (
    <Dialog title={message('common.settings')} wide onClose={close} buttons={buttons}>
      <div className="settings">
        <Problems />
        <Section title={message('library.title')} note={message('library.note')}>
          <LibrarySetting />
        </Section>
        <Section title={message('settings.what-to-scan')} note={message('settings.what-to-scan-note')}>
          <FileChoiceFields
            choice={choice}
            onChange={(change) =>
              change.kinds ? changeSettings({ kinds: change.kinds }) : setTyped({ ...typed, ...change })
            }
            onTyped={() => saveTyped(choice, typed)}
          />
        </Section>
        <Section title={message('common.which-copy-to-keep')} note={message('settings.for-new-scans')}>
          <KeepRules rules={keep} onChange={(rules) => changeSettings({ keep: rules })} />
        </Section>
        <Section title={message('settings.default-action')} note={message('settings.default-action-note')}>
          <select
            className="field"
            aria-label={message('settings.action-offered-first')}
            value={action}
            onChange={(event) => changeSettings({ action: event.target.value as Action })}
          >
            {ACTIONS.map((one) => (
              <option key={one} value={one}>
                {message(`action.${one}.title`)}
              </option>
            ))}
          </select>
          <p className="muted small-text">{message(`action.${action}.note`)}</p>
        </Section>
        <Section title={message('settings.language')} note={message('settings.language-note')}>
          <LanguageSetting />
        </Section>
        <Section title={message('settings.theme')}>
          <div className="choice-row" role="radiogroup" aria-label={message('settings.theme')}>
            {THEMES.map((one) => (
              <label key={one} className="tick">
                <input
                  type="radio"
                  name="theme"
                  checked={one === theme}
                  onChange={() => changeSettings({ theme: one })}
                />
                {message(`theme.${one}`)}
              </label>
            ))}
          </div>
        </Section>
        <Section title={message('settings.ffmpeg')} note={message('settings.ffmpeg-note')}>
          <FfmpegSetting />
        </Section>
        <Section title={message('settings.cache')} note={message('settings.cache-note')}>
          <CacheSetting />
        </Section>
        <p className="settings-path muted small-text">
          {message('settings.file', { path: visibleText(file ?? '') })}
        </p>
      </div>
    </Dialog>
  );
}

export function SettingsDialog(): ReactNode {
  return useSettingsView((view) => view.open) && <OpenSettings />;
}
