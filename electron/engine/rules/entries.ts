/** Decisions on an entry, carried out in its groups. A nested group's first file is also a file of its parent. */
import { reason, type Reason } from '../../../shared/reason.ts';
import {
  copiesOf,
  isLive,
  liveIndexes,
  mark,
  markByHand,
  MARKED,
  markInBulk,
  setKeeper,
  unmark,
  type Choice,
} from './marks.ts';

export interface Node<Of extends Choice = Choice> {
  choice: Of;
  parent?: Node<Of>;
  /** Where its first file lies in the parent. */
  position: number;
}

/** One file of an entry, in the closest group that has it. */
export type At<Of extends Choice = Choice> = [node: Node<Of>, index: number];

export function deepest<Of extends Choice>(nodes: Node<Of>[], [node, index]: At<Of>): At<Of> {
  const child = nodes.find(({ parent, position }) => parent === node && position === index);
  return child ? deepest(nodes, [child, 0]) : [node, index];
}

/** The group in which the file is weighed against another: its own, unless it is the keeper there. */
export const deciding = <Of extends Choice>([node, index]: At<Of>): At<Of> =>
  node.parent && index === 0 && node.choice.keeper === 0
    ? deciding([node.parent, node.position])
    : [node, index];

/** Whether the group's keeper is the entry's. */
const leads = ({ parent, position }: Node): boolean =>
  !parent || (parent.choice.keeper === position && leads(parent));

export function keepFile([node, index]: At, why: Reason): void {
  if (node.choice.keeper !== index) setKeeper(node.choice, index, why);
  if (node.parent) keepFile([node.parent, node.position], why);
}

/** Only its first file is compared with the parent's keeper, so a group that is to go must have that as its own. */
function leadByFirst({ choice }: Node): void {
  if (choice.keeper !== 0 && isLive(choice.marks[0])) setKeeper(choice, 0, reason('earlier-keeper-marked'));
}

export function markFile([node, index]: At): Reason[] {
  const { choice, parent, position } = node;
  if (!parent || index !== choice.keeper || leads(node)) return markByHand(choice, [index]);
  if (index === 0) return markFile([parent, position]);
  const wasFirstMarked = choice.marks[0] === MARKED;
  leadByFirst(node);
  const left = markByHand(choice, [index]);
  return wasFirstMarked && left.length === 0 ? markFile([parent, position]) : left;
}

export function unmarkFile([{ choice, parent, position }, index]: At): void {
  unmark(choice, [index]);
  if (parent && index === 0) unmarkFile([parent, position]);
}

/** Marks all but the entry's keeper. `nodes` has parents first. In bulk, a copy stays if something would be lost. */
export function markCopies(nodes: Node[], how: 'by hand' | 'in bulk'): Reason[] {
  return nodes.flatMap((node) => {
    if (!leads(node)) leadByFirst(node);
    const { choice } = node;
    const marker = how === 'by hand' ? markByHand : choice.match === 'same-content' ? markInBulk : mark;
    return marker(choice, copiesOf(choice));
  });
}

export function unmarkCopies(nodes: Node[]): void {
  for (const { choice } of nodes) unmark(choice, liveIndexes(choice));
}
