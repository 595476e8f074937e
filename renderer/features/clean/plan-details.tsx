import { useState, type ReactNode } from 'react';
import { actionCaveat, spaceNote, warningHeadline } from '../../../shared/clean-wording.ts';
import { markedOf, type PlannedFile, type PlanPreview } from '../../../shared/clean.ts';
import { formatCount } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { metadataLine } from '../../../shared/metadata-wording.ts';
import { useReview } from '../../state/review.ts';
import { Callout } from '../../ui/callout.tsx';
import { FileList } from '../../ui/file-list.tsx';
import { ListSwitch } from '../../ui/list-switch.tsx';
import { companionNote, companionsText } from '../../ui/text/clean-labels.ts';
import { sentence } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { PlanFolders } from './plan-folders.tsx';

const REASONS_SHOWN = 5;

const WARNED_SHOWN = 2;

function PlanWarnings({ plan }: { plan: PlanPreview }): ReactNode {
  return plan.warnings.map((warning) => {
    const examples = plan.firstWarned
      .flatMap(({ path, warnings = [] }) =>
        warnings
          .filter(({ code }) => code === warning.code)
          .map(({ text }) => `${nameOf(path)}: ${word(text)}`),
      )
      .slice(0, WARNED_SHOWN);
    return (
      <Callout key={warning.code} tone={warning.code === 'shared-space' ? 'info' : 'warning'}>
        <strong>{warningHeadline(warning)}</strong>
        <ul>
          {examples.map((example, index) => (
            <li key={index}>{visibleText(example)}</li>
          ))}
        </ul>
      </Callout>
    );
  });
}

function carriedNote({ carries }: PlannedFile): string | undefined {
  const facts = metadataLine(carries?.facts);
  return carries && facts && message('plan.carries', { name: nameOf(carries.sidecar), facts });
}

function PlanLists({ plan }: { plan: PlanPreview }): ReactNode {
  const [shown, setShown] = useState(plan.files === 0 ? 'refused' : 'planned');
  const { files } = markedOf(plan);
  const planned = plan.firstFiles.map((file) => {
    const { path, size, keeper, previewId, keeperMovesTo, copiedAlong, handsOver, companions = [] } = file;
    const notes = [
      ...companions.map(companionNote),
      ...new Set([file, ...companions].map(carriedNote)),
      keeperMovesTo &&
        message(file.isKeeperCopied ? 'plan.keeper-copied' : 'plan.keeper-moves', { path: keeperMovesTo }),
      handsOver && message('plan.hands-over', { names: handsOver.map(nameOf).join(', ') }),
      copiedAlong && message('plan.copied-along', { names: copiedAlong.map(nameOf).join(', ') }),
    ];
    return { path, size, keeper, previewId, notes };
  });
  const warned = plan.firstWarned.map(({ path, size, previewId, warnings = [] }) => ({
    ...{ path, size, previewId },
    notes: [sentence(warnings.map(({ text }) => word(text)).join('; '))],
  }));
  const lists = [
    { name: 'planned', label: message('plan.to-clean-up'), count: files },
    ...(plan.warned > 0
      ? [{ name: 'warned', label: message('plan.with-a-warning'), count: plan.warned }]
      : []),
    { name: 'refused', label: message('plan.left-alone'), count: plan.refused },
  ];
  return (
    <>
      <h4 className="caption">{message('plan.the-files')}</h4>
      <ListSwitch lists={lists} shown={shown} onShow={setShown} />
      {shown === 'refused' ? (
        <FileList
          key={shown}
          label={message('common.files-left-alone')}
          files={plan.firstRefused}
          total={plan.refused}
        />
      ) : shown === 'warned' ? (
        <FileList
          key={shown}
          label={message('plan.files-with-a-warning')}
          files={warned}
          total={plan.warned}
        />
      ) : (
        <FileList key={shown} label={message('plan.files-to-clean-up')} files={planned} total={files} />
      )}
    </>
  );
}

export function PlanDetails({
  plan,
  onQuarantine,
}: {
  plan: PlanPreview;
  onQuarantine: () => void;
}): ReactNode {
  const filtered = useReview(
    ({ view, filters: { search, kind, match, dismissed, folder, year, spread, state } }) =>
      view === 'groups' && [search.trim(), kind, match, dismissed, folder, year, spread, state].some(Boolean),
  );
  const marked = markedOf(plan);
  const moves = plan.moves - (plan.copiedIn?.files ?? 0);
  const notes = [
    plan.copiedIn && message('plan.copied-in', plan.copiedIn),
    moves > 0 && message('plan.moves', { count: moves }),
    plan.sidecars && message('clean.will-carry', { count: plan.sidecars }),
  ].filter(Boolean);
  const caveat = actionCaveat(plan.action);
  return (
    <>
      <PlanWarnings plan={plan} />
      {caveat && plan.files > 0 && (
        <Callout tone={plan.action === 'delete' ? 'danger' : 'warning'}>
          {plan.action === 'delete' && <strong>{message('plan.skips-trash')}</strong>}
          {caveat}
        </Callout>
      )}
      {plan.refused > 0 && (
        <Callout tone="warning">
          <strong>{message('plan.refused', { count: plan.refused })}</strong>
          <ul>
            {plan.reasons.slice(0, REASONS_SHOWN).map(({ reason, count }) => (
              <li key={reason}>
                {sentence(visibleText(word(reason)))} ({formatCount(count)})
              </li>
            ))}
            {plan.reasons.length > REASONS_SHOWN && (
              <li>{message('plan.other-reasons', { count: plan.reasons.length - REASONS_SHOWN })}</li>
            )}
          </ul>
          {plan.withoutTrash > 0 && (
            <button className="button small" onClick={onQuarantine}>
              {message('plan.use-the-quarantine-instead')}
            </button>
          )}
        </Callout>
      )}
      <div role="status">
        <h3>
          {plan.files === 0
            ? message('plan.empty')
            : message('plan.total', { count: marked.files, bytes: marked.bytes })}
        </h3>
        <p className="muted">
          {plan.files > 0 && spaceNote(plan.action, { ...plan, ...marked })}{' '}
          {companionsText(plan, 'go-along')}
        </p>
        {filtered && <p>{message('plan.ignores-filters')}</p>}
      </div>
      {notes.length > 0 && <Callout tone="info">{notes.join(' ')}</Callout>}
      <PlanFolders folders={plan.folders} />
      <PlanLists plan={plan} />
    </>
  );
}
