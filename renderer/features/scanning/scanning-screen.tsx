import type { ReactNode } from 'react';
import { ScanProgress } from './scan-progress.tsx';
import './scanning-screen.css';

export function ScanningScreen(): ReactNode {
  return (
    <main className="scanning-screen">
      <div>
        <ScanProgress layout="card" />
        <p className="muted">
          Copies appear here as soon as they are confirmed, and you can look through them while the scan goes
          on. If you cancel, the next scan picks up the work already done.
        </p>
      </div>
    </main>
  );
}
