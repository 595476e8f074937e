import type { ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../../shared/scan.ts';
import { picturedFor, Preview } from '../preview.tsx';
import { facts } from '../../../ui/text/labels.ts';
import { differencesOf } from '../../../ui/text/likeness.ts';
import { nameOf, tellingName, visibleText } from '../../../ui/text/path-parts.ts';
import './file-strip.css';

interface Props {
  group: Group;
  files: GroupFile[];
  /** The two on screen. */
  pair: GroupFile[];
  onChoose: (file: GroupFile) => void;
}

export function FileStrip({ group, files, pair, onChoose }: Props): ReactNode {
  const paths = files.map(({ path }) => path);
  /** For files that their pictures do not tell apart. */
  const captionOf = ({ path, media }: GroupFile, at: number): string | undefined => {
    if (group.match === 'identical') return tellingName(path, paths.toSpliced(at, 1));
    return media.kind === 'audio' ? media.format?.toUpperCase() : undefined;
  };
  return (
    <div className="file-strip" role="group" aria-label={message('compare.file-to-compare-with')}>
      {files.map((file, at) => {
        const side = pair.findIndex(({ id }) => id === file.id) + 1;
        const caption = captionOf(file, at);
        return (
          <button
            key={file.id}
            aria-label={facts(nameOf(file.path), caption)}
            title={facts(visibleText(file.path), ...differencesOf(file))}
            aria-pressed={side > 0}
            data-marked={!file.keep}
            onClick={() => onChoose(file)}
          >
            <Preview file={picturedFor(group, file)} size="thumbnail" />
            {caption && <span className="picture-label one-line">{caption}</span>}
            {side > 0 && <span className="badge accent">{side}</span>}
          </button>
        );
      })}
    </div>
  );
}
