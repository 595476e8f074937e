import { Fragment, type ReactNode } from 'react';
import { pathParts } from './text/path-parts.ts';

/** Its lines break between folders, and what tells it from the others is marked. */
export function MarkedPath({ path, others = [] }: { path: string; others?: string[] }): ReactNode {
  return pathParts(path, others).map(({ text, differs }, at) => (
    <Fragment key={at}>
      {differs ? <mark>{text}</mark> : text}
      <wbr />
    </Fragment>
  ));
}
