import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { tagName, word } from '../../../shared/messages/word.ts';
import type { GroupFile } from '../../../shared/scan.ts';
import { sentence } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';

const valueOf = (value: string | null): ReactNode =>
  value === null ? <span className="muted">{message('common.none')}</span> : visibleText(value);

export function TagTable({ file: { tagDifferences = [] } }: { file: GroupFile }): ReactNode {
  if (tagDifferences.length === 0) return null;
  return (
    <table className="fact-table small-text" aria-label={message('review.tags-that-differ')}>
      <thead>
        <tr>
          <th scope="col">{message('review.tag')}</th>
          <th scope="col">{message('review.this-copy')}</th>
          <th scope="col">{message('review.best-copy')}</th>
        </tr>
      </thead>
      <tbody>
        {tagDifferences.map(({ tag, own, first }, at) => (
          <tr key={at}>
            <th scope="row">{sentence(visibleText(tagName(word(tag))))}</th>
            <td>{valueOf(own)}</td>
            <td>{valueOf(first)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
