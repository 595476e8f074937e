import type { ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../../shared/scan.ts';
import { factRows, lossRows } from './fact-rows.ts';
import './fact-table.css';

/** What is the same decides nothing, so a long value is left to its tooltip. */
const LONGEST_SHOWN = 28;

/** Lets a path wrap after a folder, not in the middle of its name. */
function breakable(text: string): ReactNode {
  return text.split(/(?<=[\\/])/).flatMap((part, at) => [part, <wbr key={at} />]);
}

interface Props {
  one: GroupFile;
  other: GroupFile;
  group: Group;
}

export function FactTable({ one, other, group }: Props): ReactNode {
  const { differing, same } = factRows(one, other);
  const noLoss = (id: number, carried: boolean): string => {
    if (carried) return message('compare.nothing');
    if (id === group.files[0]?.id) return message('compare.is-keeper');
    // No other file stands in for a separate shot.
    return message(group.match === 'related' ? 'compare.only-itself' : 'compare.nothing');
  };
  return (
    <section className="compare-facts" aria-label={message('compare.what-differs')}>
      <table className="fact-table small-text">
        <thead>
          <tr>
            <th scope="col">{message('compare.what-differs')}</th>
            <th scope="col">{message('compare.file', { number: 1 })}</th>
            <th scope="col">{message('compare.file', { number: 2 })}</th>
          </tr>
        </thead>
        <tbody>
          {lossRows(one, other).map(({ label, values, carried }) => (
            <tr key={label}>
              <th scope="row">{label}</th>
              {[one, other].map(({ id }, at) => (
                <td key={id} className={values[at] ? (carried ? 'carried' : 'lost') : 'muted'}>
                  {values[at] || noLoss(id, carried)}
                </td>
              ))}
            </tr>
          ))}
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
              <td colSpan={2}>
                <ul className="same-facts">
                  {same.map(({ label, values: [value] }, at) => (
                    <li key={at} title={value}>
                      <span className="muted">{label}</span> {value.length <= LONGEST_SHOWN && value}
                    </li>
                  ))}
                </ul>
              </td>
            </tr>
          )}
        </tbody>
      </table>
    </section>
  );
}
