import type { ReactNode } from 'react';
import { word } from '../../../shared/reason.ts';
import type { GroupFile } from '../../../shared/scan.ts';
import { sentence } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';

const valueOf = (value: string | null): ReactNode =>
  value === null ? <span className="muted">None</span> : visibleText(value);

export function TagTable({ file: { tagDifferences = [] } }: { file: GroupFile }): ReactNode {
  if (tagDifferences.length === 0) return null;
  return (
    <table className="fact-table small-text" aria-label="Tags that differ">
      <thead>
        <tr>
          <th scope="col">Tag</th>
          <th scope="col">This copy</th>
          <th scope="col">Best copy</th>
        </tr>
      </thead>
      <tbody>
        {tagDifferences.map(({ tag, own, first }, at) => (
          <tr key={at}>
            <th scope="row">{sentence(visibleText(word(tag)))}</th>
            <td>{valueOf(own)}</td>
            <td>{valueOf(first)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
