import { useEffect, useRef, useState, type ReactNode } from 'react';
import { markedOf } from '../../../shared/clean.ts';
import type { GatherAccount, GatherList, ShotIndex } from '../../../shared/gather-view.ts';
import type { GatherSummary } from '../../../shared/gather.ts';
import { message } from '../../../shared/messages/message.ts';
import { useGather } from '../../state/gather.ts';
import { ListSwitch } from '../../ui/list-switch.tsx';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { PreviewBar, ResultBar, useTickedTotal } from './account-bars.tsx';
import { GatheredList } from './gathered-list.tsx';
import { ShotWall } from './shot-wall.tsx';
import { Verdicts } from './verdicts.tsx';
import './account-view.css';

/** In the order shown. What is in a source alone comes first, since that decides whether the source can go. */
const COUNTED_BY: Record<GatherList, Exclude<keyof GatherSummary, 'bytesFree'>> = {
  failed: 'failed',
  'not-media': 'notMedia',
  copied: 'copied',
  better: 'betterVersions',
  renamed: 'renamed',
  'already-there': 'alreadyThere',
  'lesser-copy': 'lesserCopies',
  trashed: 'trashed',
  merged: 'merged',
  litter: 'litter',
};

function Lists({ account, shots }: { account: GatherAccount; shots: ShotIndex | null }): ReactNode {
  const [chosen, setChosen] = useState<GatherList | 'shots'>();
  const lists = [
    { name: 'shots' as const, count: shots?.files.length ?? 0 },
    ...(Object.keys(COUNTED_BY) as GatherList[])
      .filter((name) => !(shots && name === 'copied'))
      .map((name) => ({ name, count: account.summary[COUNTED_BY[name]] })),
  ]
    .filter(({ count }) => count > 0)
    .map((list) => ({ ...list, label: message(`gathering.list.${list.name}`) }));
  const shown = lists.find(({ name }) => name === chosen) ?? lists[0];
  if (!shown) return null;
  return (
    <>
      <ListSwitch lists={lists} shown={shown.name} onShow={setChosen} />
      {lists.length === 1 && shown.name !== 'shots' && <h3 className="caption">{shown.label}</h3>}
      {shown.name === 'shots' ? (
        shots && <ShotWall gatherId={account.id} library={account.options.into} shots={shots} />
      ) : (
        <GatheredList key={shown.name} account={account} list={shown.name} label={shown.label} />
      )}
    </>
  );
}

/** The preview, or the result: the same account, before and after. */
export function AccountView({ account }: { account: GatherAccount }): ReactNode {
  const shots = useGather((gather) => gather.shots);
  const ticked = useTickedTotal();
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  const { dryRun, cleanup, options } = account;
  const name = nameOf(options.into);
  return (
    <main className="job-screen">
      <div className="gather-account">
        <div className="gather-heading">
          <h2 ref={heading} tabIndex={-1}>
            {dryRun
              ? message('gathering.will-copy', { count: ticked.files, name })
              : message('gathering.copied', { count: cleanup ? markedOf(cleanup).files : 0, name })}
          </h2>
          <p className="muted one-line">{visibleText(options.into)}</p>
        </div>
        <Verdicts account={account} />
        <div className="gather-lists">
          <Lists account={account} shots={shots} />
        </div>
      </div>
      {dryRun ? <PreviewBar account={account} ticked={ticked} /> : <ResultBar account={account} />}
    </main>
  );
}
