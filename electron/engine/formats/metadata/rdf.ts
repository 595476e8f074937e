/** XMP's properties as plain values, the same whichever of RDF's many spellings a program chose. */
import type { Attr, Document, Element, Node } from '@xmldom/xmldom';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';

/** The usual prefix of each namespace that has a meaning here. A file's own prefixes never count. */
export const NAMESPACES = {
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  xml: 'http://www.w3.org/XML/1998/namespace',
  xmlns: 'http://www.w3.org/2000/xmlns/',
  dc: 'http://purl.org/dc/elements/1.1/',
  xmp: 'http://ns.adobe.com/xap/1.0/',
  xmpMM: 'http://ns.adobe.com/xap/1.0/mm/',
  xmpRights: 'http://ns.adobe.com/xap/1.0/rights/',
  xmpDM: 'http://ns.adobe.com/xmp/1.0/DynamicMedia/',
  xmpNote: 'http://ns.adobe.com/xmp/note/',
  exif: 'http://ns.adobe.com/exif/1.0/',
  exifEX: 'http://cipa.jp/exif/1.0/',
  aux: 'http://ns.adobe.com/exif/1.0/aux/',
  tiff: 'http://ns.adobe.com/tiff/1.0/',
  photoshop: 'http://ns.adobe.com/photoshop/1.0/',
  crs: 'http://ns.adobe.com/camera-raw-settings/1.0/',
  lr: 'http://ns.adobe.com/lightroom/1.0/',
  Iptc4xmpCore: 'http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/',
  Iptc4xmpExt: 'http://iptc.org/std/Iptc4xmpExt/2008-02-29/',
  mwg: 'http://www.metadataworkinggroup.com/schemas/regions/',
  MicrosoftPhoto: 'http://ns.microsoft.com/photo/1.0/',
  MP: 'http://ns.microsoft.com/photo/1.2/',
  MPReg: 'http://ns.microsoft.com/photo/1.2/t/Region#',
  digiKam: 'http://www.digikam.org/ns/1.0/',
  darktable: 'http://darktable.sf.net/',
  acdsee: 'http://ns.acdsee.com/iptc/1.0/',
  mediapro: 'http://ns.iview-multimedia.com/mediapro/1.0/',
  GCamera: 'http://ns.google.com/photos/1.0/camera/',
  Item: 'http://ns.google.com/photos/1.0/container/item/',
} as const;

/** Windows leaves out a last slash. */
const trimmed = (uri: string): string => uri.replace(/\/$/, '');
const PREFIXES = new Map(Object.entries(NAMESPACES).map(([prefix, uri]) => [trimmed(uri), prefix]));

/** `dc:subject`, or `{URI}:name` in a namespace that is not listed. */
export function keyOf({ namespaceURI, localName }: Node): string {
  const uri = namespaceURI ?? '';
  return `${PREFIXES.get(trimmed(uri)) ?? `{${uri}}`}:${localName}`;
}

export interface Value {
  /** Empty for a list or a structure. */
  text: string;
  language?: string;
  list?: { isOrdered: boolean; items: Value[] };
  /** Of a structure, or the qualifiers of a text. */
  fields: Property[];
}

export interface Property {
  key: string;
  value: Value;
  node: Element | Attr;
}

export const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

export function elementsIn(parent: Node): Element[] {
  const elements: Element[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) if (isElement(node)) elements.push(node);
  return elements;
}

export const listIn = (element: Element): Element | undefined =>
  elementsIn(element).find((child) => /^rdf:(Bag|Seq|Alt)$/.test(keyOf(child)));

/** Early XMP wrote `about` without a namespace. */
const SYNTAX = /^(xmlns:|xml:|rdf:(?!value$)|\{\}:(about|xmlns)$)/;

function fieldsOf(element: Element): Property[] {
  const fields: Property[] = [];
  for (const node of element.attributes) {
    const key = keyOf(node);
    if (!SYNTAX.test(key)) fields.push({ key, value: { text: node.value.trim(), fields: [] }, node });
  }
  for (const node of elementsIn(element)) {
    const key = keyOf(node);
    if (key === 'rdf:Description') fields.push(...fieldsOf(node));
    else if (!/^rdf:(Bag|Seq|Alt)$/.test(key)) fields.push({ key, value: valueOf(node), node });
  }
  return fields;
}

export function valueOf(element: Element): Value {
  const language = element.getAttributeNS(NAMESPACES.xml, 'lang')?.toLowerCase();
  const fields = fieldsOf(element);
  const list = listIn(element);
  if (list) {
    const items = elementsIn(list).map(valueOf);
    return { text: '', fields, list: { isOrdered: list.localName === 'Seq', items } };
  }
  const inner = fields.find(({ key }) => key === 'rdf:value');
  if (inner) return { ...inner.value, language, fields: fields.filter((field) => field !== inner) };
  let text = element.getAttributeNS(NAMESPACES.rdf, 'resource') ?? '';
  for (let node = element.firstChild; node; node = node.nextSibling)
    if (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE) text += node.nodeValue;
  return { text: text.trim(), language, fields };
}

export function rdfRoots(document: Document): [Element, ...Element[]] {
  const find = (parent: Node): Element[] =>
    elementsIn(parent).flatMap((element) => (keyOf(element) === 'rdf:RDF' ? [element] : find(element)));
  const [first, ...others] = find(document);
  if (!first) throw new UserError(reason('xmp-without-rdf'));
  return [first, ...others];
}

export const propertiesOf = (document: Document): Property[] =>
  rdfRoots(document).flatMap(elementsIn).flatMap(fieldsOf);

/** A plain text counts as a list of one. */
export const itemsOf = (value: Value): Value[] => value.list?.items ?? [value];

/** Every text in a value, or only those of the fields with this key. */
export function textsIn({ text, list, fields }: Value, key?: string): string[] {
  return [
    ...(text && !key ? [text] : []),
    ...(list?.items ?? []).flatMap((item) => textsIn(item, key)),
    ...fields.flatMap((field) => textsIn(field.value, field.key === key ? undefined : key)),
  ];
}

/** Equal for equal values. It is a nested array, so that it is quoted once however deep it is. */
function shapeOf({ text, language, list, fields }: Value): unknown {
  const sorted = (shapes: unknown[]): unknown[] =>
    shapes
      .map((shape) => ({ shape, order: JSON.stringify(shape) }))
      .sort((a, b) => (a.order < b.order ? -1 : 1))
      .map(({ shape }) => shape);
  const items = list?.items.map(shapeOf) ?? [];
  if (items.length === 1 && fields.length === 0) return items[0];
  return [
    text.normalize('NFC').replace(/\s+/g, ' '),
    language === 'x-default' ? '' : (language ?? ''),
    list?.isOrdered ? items : sorted(items),
    sorted(fields.map(({ key, value }) => [key, shapeOf(value)])),
  ];
}

export const canonical = (key: string, value: Value): string => JSON.stringify([key, shapeOf(value)]);
