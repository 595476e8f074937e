import { useEffect, useRef, type ReactNode } from 'react';
import { languageCodes, languageName } from '../../../shared/messages/languages.ts';
import { message } from '../../../shared/messages/message.ts';
import { changeSettings, useLanguage, useSettings } from '../../state/settings.ts';

/** A new language draws the dialog anew, and the keyboard should stay where it was. */
let isChoosing = false;

export function LanguageSetting(): ReactNode {
  const chosen = useSettings((settings) => settings.language);
  const { language } = useLanguage();
  const select = useRef<HTMLSelectElement>(null);
  useEffect(() => {
    if (!isChoosing) return;
    const frame = requestAnimationFrame(() => {
      isChoosing = false;
      select.current?.focus();
    });
    return () => cancelAnimationFrame(frame);
  }, []);

  return (
    <select
      ref={select}
      className="field"
      aria-label={message('settings.language')}
      value={chosen === null ? '' : language?.code}
      onChange={({ target: { value } }) => {
        isChoosing = true;
        changeSettings({ language: value || null });
      }}
    >
      <option value="">{message('settings.language-of-system')}</option>
      {languageCodes().map((code) => (
        <option key={code} value={code} lang={code}>
          {languageName(code)}
        </option>
      ))}
    </select>
  );
}
