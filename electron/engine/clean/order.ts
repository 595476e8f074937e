/**
 * A keeper may itself be marked at another level of match. Each file is checked against its own keeper
 * right before it goes, so that keeper must go later, and a chain must end in a file that stays.
 */
import type { Action } from '../../../shared/clean.ts';
import type { Family } from './plan.ts';
import { warn, type Step } from './step.ts';

export function inRounds(
  families: Family[],
  action: Action,
  refuse: (family: Family, reason: string) => void,
): Family[][] {
  const familyOf = new Map(families.flatMap((family) => family.map(({ path }) => [path, family] as const)));
  const reliedOn = (family: Family): Family[] =>
    family.flatMap(({ keeper }) => (familyOf.has(keeper) ? [familyOf.get(keeper) as Family] : []));
  const dependants = new Map<Family, number>();
  for (const other of families.flatMap(reliedOn)) dependants.set(other, (dependants.get(other) ?? 0) + 1);

  const rounds: Family[][] = [];
  for (let round = families.filter((family) => !dependants.has(family)); round.length > 0;) {
    rounds.push(round);
    round = round.flatMap(reliedOn).filter((other) => {
      const left = (dependants.get(other) ?? 0) - 1;
      dependants.set(other, left);
      return left === 0;
    });
  }
  for (const [family, left] of dependants) {
    if (left > 0) refuse(family, 'it and the copy to keep are each marked in favour of the other');
  }
  if (action !== 'delete') return rounds;

  const sources = new Set(
    families.flat().flatMap((step) => (step.match === 'identical' ? [step.keeper] : [])),
  );
  return rounds.map((round) =>
    round.filter((family) => {
      const isLastSource = family.some((step) => step.match !== 'identical' && sources.has(step.path));
      if (isLastSource) refuse(family, 'Undo needs it to bring back its deleted exact copies');
      return !isLastSource;
    }),
  );
}

/** A copy loses nothing to its keeper only while that stays. `planned` is in the order of the rounds. */
export function nameChainedLosses(planned: Step[]): void {
  const steps = new Map(planned.map((step) => [step.path, step]));
  const lossesAfter = new Map<Step, string[]>();
  const endsInLookAlike = new Set<Step>();
  // Backwards, so that each keeper is seen before the files that rely on it.
  for (const step of planned.toReversed()) {
    const next = steps.get(step.keeper);
    const own = (step.warnings ?? []).flatMap(({ code, text }) => (code === 'loses' ? text : []));
    const inherited = (next && lossesAfter.get(next)) ?? [];
    if (own.length + inherited.length > 0) lossesAfter.set(step, [...own, ...inherited]);
    if (step.match === 'similar' || step.match === 'related' || (next && endsInLookAlike.has(next)))
      endsInLookAlike.add(step);
    for (const text of inherited) warn(step, 'loses', `the copy to keep goes too (${text})`);
    if (step.match === 'same-content' && endsInLookAlike.has(step) && inherited.length === 0)
      warn(step, 'loses', 'the copy to keep goes too, and only a look-alike stays');
  }
}
