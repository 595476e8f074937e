import { Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import './callout.css';

export function Callout({
  tone,
  children,
}: {
  tone: 'info' | 'warning' | 'danger';
  children: ReactNode;
}): ReactNode {
  const Icon = tone === 'info' ? Info : TriangleAlert;
  return (
    <div className={`callout ${tone}`}>
      <Icon size={16} />
      <div>{children}</div>
    </div>
  );
}
