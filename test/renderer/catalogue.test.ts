import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/checkout.mjs';
import { en } from '../../shared/messages/en.ts';
import { fillMessage, type MessageCode } from '../../shared/messages/message.ts';

const SHOWN_ATTRIBUTES = /^(aria-label|aria-valuetext|alt|label|note|placeholder|text|title)$/;
/** Names of keys, and the type of a drag's data. */
const NOT_TEXT = /^(Arrow\w*|Backspace|Cmd|Ctrl|Enter|Escape|Files|Mod\+\w*|Shift\+\w*|Space k|Tab)$/;

function isLiteralText(node: ts.Node): boolean {
  if (ts.isJsxText(node)) return /\p{L}{2}/u.test(node.text);
  if (!ts.isStringLiteral(node) && !ts.isTemplateLiteralToken(node)) return false;
  if (NOT_TEXT.test(node.text) || ts.isNewExpression(node.parent)) return false;
  if (/(^|\s)\p{Lu} ?\p{Ll}/u.test(node.text)) return true;
  // Text in lower case cannot be told from a class name or a code, except by its place.
  let holder = ts.isStringLiteral(node) ? node.parent : ts.findAncestor(node, ts.isExpression)!.parent;
  while (ts.isConditionalExpression(holder) || ts.isJsxExpression(holder)) holder = holder.parent;
  const shown = ts.isJsxAttribute(holder)
    ? SHOWN_ATTRIBUTES.test(holder.name.getText())
    : ts.isJsxElement(holder);
  return shown && /\p{L}{2}/u.test(node.text);
}

/** Such a message would stay in the language that the page started with. */
function isWordedAtLoad(node: ts.Node): boolean {
  return (
    ts.isCallExpression(node) &&
    /^(message|markup|word)$/.test(node.expression.getText()) &&
    !ts.findAncestor(node, ts.isFunctionLike)
  );
}

function faultsIn(name: string, source: string): string[] {
  const faults: string[] = [];
  const visit = (node: ts.Node): void => {
    if (isLiteralText(node) || isWordedAtLoad(node)) faults.push(`${name}: ${node.getText().trim()}`);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(name, source, ts.ScriptTarget.Latest, true));
  return faults;
}

test('the page takes all its text from the catalogue, as it draws', () => {
  const folder = join(ROOT, 'renderer');
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.tsx?$/.test(name),
  );
  expect(names).toContain(join('app', 'main.tsx'));
  expect(names.flatMap((name) => faultsIn(name, readFileSync(join(folder, name), 'utf8')))).toEqual([]);
});

test.each([
  '<p>so far</p>',
  '<p>{done ? "so far" : null}</p>',
  '<p>{`${count} marked`}</p>',
  '<img alt="a preview" />',
  'notify({ text: "Nothing was marked." })',
  'const TITLE = message("plan.title")',
])('%s is found as text that a translation would miss', (source) => {
  expect(faultsIn('a.tsx', source)).toHaveLength(1);
});

test('each message can be worded', () => {
  for (const [code, text] of Object.entries(en)) {
    const values = Object.fromEntries([...text.matchAll(/\{(\w+)[,}]/g)].map(([, name]) => [name, 2]));
    expect(fillMessage(code as MessageCode, values), code).toMatch(/^[^{}#]+$/);
  }
});
