export const en = {
  // ---- Why a sidecar, or the metadata in a file, is refused

  'metadata-too-large': 'its metadata is too large to read safely',
  'metadata-too-deep': 'its metadata is nested too deeply',
  'metadata-not-text': 'its metadata is not UTF-8 or UTF-16 text',
  'xmp-has-doctype': 'its XMP declares a document type or entities, which XMP does not allow',
  'xmp-broken': 'its XMP is not well-formed XML',
  'xmp-without-rdf': 'it is XML, but not XMP',
  'json-broken': 'it is not valid JSON',
  'xmp-cannot-hold-character': 'XMP cannot hold the character {character}',
  'xmp-cannot-hold-value': 'XMP cannot hold the value {value}',
  'xmp-odd-property': 'its {name} is stored in a form that cannot be added to',
} as const;
