import type { ComponentProps, ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { word } from '../../shared/messages/word.ts';
import type { JobProgress } from '../../shared/progress.ts';
import { sentence } from './text/labels.ts';
import { visibleText } from './text/path-parts.ts';
import { WorkingDialog } from './working-dialog.tsx';

type Props = Omit<ComponentProps<typeof WorkingDialog>, 'stage' | 'counts'> & {
  progress: JobProgress | null;
};

/** For work that goes through stages. */
export function JobProgressDialog({ progress, ...rest }: Props): ReactNode {
  const stage = progress ? sentence(visibleText(word(progress.stage))) : message('job.getting-ready');
  return <WorkingDialog {...rest} stage={stage} counts={progress} />;
}
