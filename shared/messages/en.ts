import { change } from './en/change.ts';
import { match } from './en/match.ts';
import { report } from './en/report.ts';
import { review } from './en/review.ts';
import { scan } from './en/scan.ts';
import { system } from './en/system.ts';
import { window } from './en/window.ts';

export const en = { ...system, ...scan, ...review, ...change, ...match, ...report, ...window } as const;
