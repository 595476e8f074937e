import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { ScanProgress } from './scan-progress.tsx';
import './scanning-screen.css';

export function ScanningScreen(): ReactNode {
  return (
    <main className="scanning-screen">
      <div>
        <ScanProgress layout="card" />
        <p className="muted">{message('scanning.note')}</p>
      </div>
    </main>
  );
}
