import { useCallback, useEffect, useState, type ReactNode } from 'react';
import type { GatherAccount, GatherList, PicturedFile } from '../../../shared/gather-view.ts';
import { dateNote } from '../../../shared/gather-wording.ts';
import { isLeft } from '../../../shared/gather.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { bridge } from '../../ui/bridge.ts';
import { FileList, type ListedFile } from '../../ui/file-list.tsx';
import { FilePager, FILES_A_PAGE } from '../../ui/file-pager.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { facts, sentence } from '../../ui/text/labels.ts';
import { usePages } from '../../ui/use-pages.ts';
import { placeInLibrary } from './shot-text.ts';

function listed(file: PicturedFile, library: string): ListedFile {
  const { path, size, previewId, outcome, reason, target, renamed, dateFrom } = file;
  if (isLeft(outcome)) return { path, size, previewId, reason };
  const why = facts(
    sentence(word(reason)),
    renamed && sentence(word(renamed)),
    dateFrom && sentence(dateNote(file)),
  );
  const place = target !== null && message('gathering.in-library', { path: placeInLibrary(target, library) });
  return { path, size, previewId, notes: [place, why] };
}

interface Props {
  account: GatherAccount;
  list: GatherList;
  label: string;
}

export function GatheredList({ account, list, label }: Props): ReactNode {
  const load = useCallback(
    (offset: number, limit: number) =>
      bridge.request('list-gathered', { gatherId: account.id, list, offset, limit }),
    [account.id, list],
  );
  const { rows, total, problem, retry, show } = usePages(load, account);
  const [first, setFirst] = useState(0);
  useEffect(() => show(first, first + FILES_A_PAGE - 1), [show, first]);

  if (problem !== null) return <LoadProblem problem={problem} retry={retry} />;
  const files = Array.from({ length: FILES_A_PAGE }, (_, at) => rows.get(first + at) ?? []).flat();
  return (
    <>
      <FilePager offset={first} total={total ?? 0} onTurn={setFirst} />
      <FileList key={first} label={label} files={files.map((file) => listed(file, account.options.into))} />
    </>
  );
}
