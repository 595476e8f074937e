/** A diagnosis in words, for the terminal, the window and the clipboard. */
import { isMove } from './clean.ts';
import type { Diagnosis } from './desktop.ts';
import { message } from './messages/message.ts';

export interface Section {
  title: string;
  rows: { name: string; text: string; isFine: boolean }[];
}

type Row = Section['rows'][number];

const versionRows = (versions: Diagnosis['versions']): Row[] =>
  Object.entries(versions).map(([name, version]) => ({
    name,
    text: version ?? message('doctor.not-loaded'),
    isFine: version !== null,
  }));

const trialRow = (name: string, problem: string | null): Row => ({
  name,
  text: problem === null ? message('doctor.works') : message('doctor.fails', { cause: problem }),
  isFine: problem === null,
});

export function sectionsOf({
  versions,
  decoders,
  ffmpeg,
  dataFolder,
  scanProblem,
  folder,
  actions,
}: Diagnosis): Section[] {
  const program = ffmpeg && `${ffmpeg.version ?? message('doctor.not-loaded')} (${ffmpeg.path})`;
  return [
    {
      title: message('doctor.installation'),
      rows: [
        ...versionRows({ ...versions, ...decoders }),
        { name: 'ffmpeg', text: program ?? message('doctor.no-ffmpeg'), isFine: Boolean(ffmpeg?.version) },
        { name: message('about.data-folder'), text: dataFolder, isFine: true },
        trialRow(message('doctor.scan'), scanProblem),
      ],
    },
    {
      title: message(folder.isHome ? 'doctor.in-home' : 'doctor.in-folder', {
        filesystem: folder.filesystem,
      }),
      rows: actions.map(({ action, problem }) => trialRow(message(`action.${action}.title`), problem)),
    },
  ];
}

export function diagnosisText(diagnosis: Diagnosis): string {
  const sections = sectionsOf(diagnosis);
  const width = Math.max(...sections.flatMap(({ rows }) => rows.map(({ name }) => name.length)));
  return sections
    .map(
      ({ title, rows }) =>
        `${title}\n${rows.map(({ name, text }) => `  ${name.padEnd(width)}  ${text}\n`).join('')}`,
    )
    .join('\n');
}

/** Links are a matter of the drive, and ffmpeg is optional. */
export const isHealthy = ({ versions, decoders, scanProblem, actions }: Diagnosis): boolean =>
  !Object.values({ ...versions, ...decoders }).includes(null) &&
  scanProblem === null &&
  actions.some(({ action, problem }) => isMove(action) && problem === null);
