import { Archive, FolderOpen, ShieldAlert, ShieldCheck, ShieldQuestion } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { Answer } from '../../state/backup.ts';
import { Callout } from '../../ui/callout.tsx';
import { dateText, facts } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { verdictOf } from './verdict.ts';

const ICONS = {
  safe: ShieldCheck,
  catalog: Archive,
  unknown: ShieldQuestion,
  missing: ShieldAlert,
  empty: FolderOpen,
};
const PLACES_NAMED = 3;

function placesText(places: string[]): string {
  const named = places.slice(0, PLACES_NAMED).map(visibleText).join(', ');
  return places.length > PLACES_NAMED
    ? message('common.list-and-more', { list: named, count: places.length - PLACES_NAMED })
    : named;
}

export function VerdictCard({ answer: { check, catalogs, at } }: { answer: Answer }): ReactNode {
  const { options, summary, notes } = check;
  const { kind, title, text } = verdictOf(summary);
  const Icon = ICONS[kind];
  const heading = useRef<HTMLHeadingElement>(null);
  // So that a screen reader says the answer, and Tab goes on from it.
  useEffect(() => heading.current?.focus(), []);
  const dated = catalogs.map(({ name, recorded }) =>
    message('verdict.dated-catalog', { name: visibleText(name), date: dateText(recorded) }),
  );
  const rows = {
    [message('verdict.checked')]: placesText(options.sources),
    [message('verdict.against')]: placesText([
      ...options.backups,
      ...options.catalogs.map((name) => message('verdict.catalog', { name })),
    ]),
    [message('verdict.result')]: facts(
      message('verdict.backed-up', { count: summary.backedUp, total: summary.files }),
      summary.unknown > 0 ? message('verdict.not-examined', { count: summary.unknown }) : '',
      dateText(at),
    ),
  };
  return (
    <section className="card verdict-card" aria-label={message('verdict.label')} data-kind={kind}>
      <span className="emblem">
        <Icon size={30} />
      </span>
      <div>
        <h2 ref={heading} tabIndex={-1}>
          {title}
        </h2>
        <p>{text}</p>
        {summary.onlyInCatalog > 0 && (
          <Callout tone="warning">
            {message('verdict.only-in-catalog', { count: summary.onlyInCatalog, catalogs: dated.join('; ') })}
          </Callout>
        )}
        {summary.missing > 0 && notes.length > 0 && (
          <Callout tone="info">
            {notes.map((note) => (
              <p key={note}>{visibleText(word(note))}</p>
            ))}
          </Callout>
        )}
        <dl className="small-text">
          {Object.entries(rows).map(([label, value]) => (
            <div key={label}>
              <dt className="muted">{label}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      </div>
    </section>
  );
}
