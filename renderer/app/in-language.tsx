import { Fragment, type ReactNode } from 'react';
import { useLanguage } from '../state/settings.ts';

/** Draws everything anew when the language changes. What the user was doing is in the stores, and stays. */
export function InLanguage({ children }: { children: ReactNode }): ReactNode {
  const { language } = useLanguage();
  return language && <Fragment key={`${language.code} ${language.isChosen}`}>{children}</Fragment>;
}
