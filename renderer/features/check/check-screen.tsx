import type { ReactNode } from 'react';
import { useCheck } from '../../state/check.ts';
import { CheckForm } from './check-form.tsx';
import { CheckResult } from './check-result.tsx';
import './check-screen.css';

export function CheckScreen(): ReactNode {
  const result = useCheck((check) => check.result);
  return (
    <main className="job-screen">
      {result ? <CheckResult key={result.id} result={result} /> : <CheckForm />}
    </main>
  );
}
