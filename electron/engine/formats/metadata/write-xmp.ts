/** Adds facts to an XMP sidecar. The document is edited in place, so what is not understood stays. */
import type { Document, Element } from '@xmldom/xmldom';
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import {
  elementsIn,
  isElement,
  itemsOf,
  keyOf,
  listIn,
  NAMESPACES,
  propertiesOf,
  rdfRoots,
  valueOf,
  type Property,
} from './rdf.ts';
import { cleanText, placeOf, takenOf, tooLarge } from './values.ts';
import { MOST_SIDECAR_BYTES, parseXml, xmldom } from './xml.ts';
import { ALBUM_PREFIX, inWords } from './xmp-fields.ts';

type Key = `${keyof typeof NAMESPACES}:${string}`;

const EMPTY = `<?xml version="1.0" encoding="UTF-8"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/" x:xmptk="Twinsift">
 <rdf:RDF xmlns:rdf="${NAMESPACES.rdf}">
 </rdf:RDF>
</x:xmpmeta>`;
const NOT_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

function checkedText(text: string): string {
  const code = NOT_XML.exec(text)?.[0].charCodeAt(0);
  if (code === undefined) return cleanText(text);
  const character = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  throw new UserError(reason('xmp-cannot-hold-character', { character }));
}

const badValue = (value: string | number): UserError =>
  new UserError(reason('xmp-cannot-hold-value', { value: String(value) }));

function coordinate(degrees: number, sides: string): string {
  const size = Math.abs(Number(degrees.toFixed(7)));
  return `${Math.floor(size)},${(60 * (size % 1)).toFixed(7)}${sides[Number(degrees < 0)]}`;
}

interface Editor {
  set(key: Key, text: string): void;
  unite(key: Key, texts: string[]): void;
  setDefaultLanguage(key: Key, text: string): void;
}

function edit(document: Document): Editor {
  const [root] = rdfRoots(document);
  const properties = propertiesOf(document);
  const find = (key: Key): Property[] => properties.filter((property) => property.key === key);
  const isBlank = (text: string | null | undefined): boolean => text?.trim() === '';

  /** On a line of its own, and before the white space that closes its parent. */
  function append(parent: Element, key: Key): Element {
    const [usual, name] = key.split(':') as [keyof typeof NAMESPACES, string];
    const uri = NAMESPACES[usual];
    let prefix: string = parent.lookupPrefix(uri) || usual;
    while ((parent.lookupNamespaceURI(prefix) ?? uri) !== uri) prefix += '_';
    // The serialiser declares the prefix if nothing above has.
    const element = document.createElementNS(uri, `${prefix}:${name}`);
    let indent = '\n';
    for (let above = parent.parentNode; above?.parentNode; above = above.parentNode) indent += ' ';
    const last = parent.lastChild;
    const closing =
      last && last.nodeType === last.TEXT_NODE && isBlank(last.nodeValue)
        ? last
        : parent.appendChild(document.createTextNode(indent));
    parent.insertBefore(document.createTextNode(`${indent} `), closing);
    parent.insertBefore(element, closing);
    return element;
  }

  function create(key: Key): Element {
    let description = elementsIn(root).find((element) => keyOf(element) === 'rdf:Description');
    if (!description) {
      description = append(root, 'rdf:Description');
      description.setAttributeNS(NAMESPACES.rdf, `${description.prefix}:about`, '');
    }
    return append(description, key);
  }

  function setText(element: Element, text: string): void {
    const inner = valueOf(element);
    if (inner.list || inner.fields.length > 0 || elementsIn(element).length > 0)
      throw new UserError(reason('xmp-odd-property', { name: inWords(keyOf(element)).toLowerCase() }));
    for (const node of [...element.childNodes])
      if (node.nodeType !== node.COMMENT_NODE) element.removeChild(node);
    element.appendChild(document.createTextNode(text));
  }

  /** A property that was written as plain text becomes the first item of its list. */
  function listOf(key: Key, kind: 'Bag' | 'Alt'): Element {
    const [old] = find(key);
    const element = old && isElement(old.node) ? old.node : create(key);
    const present = listIn(element);
    if (present) return present;
    if (old && !isElement(old.node)) old.node.ownerElement?.removeAttributeNode(old.node);
    setText(element, '');
    const list = append(element, `rdf:${kind}`);
    if (old?.value.text) {
      const item = append(list, 'rdf:li');
      setText(item, old.value.text);
      if (kind === 'Alt') item.setAttributeNS(NAMESPACES.xml, 'xml:lang', old.value.language ?? 'x-default');
    }
    return list;
  }

  return {
    set(key, text) {
      const nodes = find(key).map(({ node }) => node);
      for (const node of nodes.length > 0 ? nodes : [create(key)])
        if (isElement(node)) setText(node, text);
        else node.ownerElement?.setAttributeNS(node.namespaceURI, node.name, text);
    },
    unite(key, texts) {
      const present = new Set(
        find(key).flatMap(({ value }) => itemsOf(value).map(({ text }) => cleanText(text))),
      );
      const added = [...new Set(texts)].filter((text) => !present.has(text));
      if (added.length === 0) return;
      const list = listOf(key, 'Bag');
      for (const text of added) setText(append(list, 'rdf:li'), text);
    },
    setDefaultLanguage(key, text) {
      const list = listOf(key, 'Alt');
      const items = elementsIn(list);
      const item =
        items.find((one) => (valueOf(one).language ?? 'x-default') === 'x-default') ?? append(list, 'rdf:li');
      // XMP wants the default first.
      if (items[0] && items[0] !== item) list.insertBefore(item, items[0]);
      item.setAttributeNS(NAMESPACES.xml, 'xml:lang', 'x-default');
      setText(item, text);
    },
  };
}

/** Lists are united with those there, and the other facts replace theirs. The result is UTF-8. */
export function addToXmp(existing: Buffer | undefined, facts: Metadata): Buffer {
  const document = parseXml(existing ?? Buffer.from(EMPTY));
  const editor = edit(document);
  const { taken, latitude, longitude, rating } = facts;
  const texts = (list: string[] = []): string[] => list.map(checkedText).filter(Boolean);
  if (rating !== undefined) {
    if (![1, 2, 3, 4, 5].includes(rating)) throw badValue(rating);
    editor.set('xmp:Rating', String(rating));
  }
  if (taken !== undefined) {
    const date = takenOf(taken)?.taken;
    if (!date) throw badValue(taken);
    editor.set('exif:DateTimeOriginal', date);
    editor.set('photoshop:DateCreated', date);
  }
  if (latitude !== undefined || longitude !== undefined) {
    if (latitude === undefined || longitude === undefined || !placeOf(latitude, longitude))
      throw badValue(`${latitude}, ${longitude}`);
    editor.set('exif:GPSLatitude', coordinate(latitude, 'NS'));
    editor.set('exif:GPSLongitude', coordinate(longitude, 'EW'));
  }
  const caption = checkedText(facts.caption ?? '');
  if (caption) editor.setDefaultLanguage('dc:description', caption);
  editor.unite('dc:subject', texts(facts.keywords));
  editor.unite('Iptc4xmpExt:PersonInImage', texts(facts.people));
  editor.unite(
    'lr:hierarchicalSubject',
    texts(facts.albums).map((album) => ALBUM_PREFIX + album),
  );

  const text = new (xmldom().XMLSerializer)()
    .serializeToString(document)
    .replace(/^(<\?xml\s[^>]*encoding\s*=\s*["'])[^"']*/, '$1UTF-8')
    // A parser turns a bare carriage return into a line feed.
    .replaceAll('\r', '&#xD;');
  const bytes = Buffer.from(`${text}\n`);
  if (bytes.length > MOST_SIDECAR_BYTES) throw tooLarge();
  return bytes;
}
