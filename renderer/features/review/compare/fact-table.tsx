import type { ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { factRows } from './fact-rows.ts';

/** Lets a path wrap after a folder, not in the middle of its name. */
function breakable(text: string): ReactNode {
  return text.split(/(?<=[\\/])/).flatMap((part, at) => [part, <wbr key={at} />]);
}

export function FactTable({ one, other }: { one: GroupFile; other: GroupFile }): ReactNode {
  const { differing, same } = factRows(one, other);
  return (
    <section className="compare-facts" aria-label={message('compare.what-differs')} tabIndex={0}>
      <table className="fact-table small-text">
        <thead>
          <tr>
            <th scope="col">{message('compare.what-differs')}</th>
            <th scope="col">{message('compare.file', { number: 1 })}</th>
            <th scope="col">{message('compare.file', { number: 2 })}</th>
          </tr>
        </thead>
        <tbody>
          {differing.map(({ label, values }, row) => (
            <tr key={row}>
              <th scope="row">{label}</th>
              {values.map((value, at) => (
                <td key={at}>
                  {value ? breakable(value) : <span className="muted">{message('common.none')}</span>}
                </td>
              ))}
            </tr>
          ))}
          {same.length > 0 && (
            <tr>
              <th scope="row">{message('common.the-same')}</th>
              <td colSpan={2} className="muted">
                {same.map(({ label }) => label).join(', ')}
              </td>
            </tr>
          )}
        </tbody>
      </table>
    </section>
  );
}
