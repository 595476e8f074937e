export const en = {
  // How a copy differs.
  'part-hidden': 'a part blurred or pixelated',
  'saved-again': 'saved again',
  'in-cmyk': 'converted to CMYK',
  'in-one-tint': 'in one tint, such as sepia',
  'without-hdr': 'without HDR',
  'less-treble': 'with less treble',
  'made-from-lossy': 'made from a lossy copy',

  // What makes a copy the best.
  'holds-most': 'holds the most',
  'most-frames': 'has the most frames or pages',
  'nothing-covered': 'has no text, logo or blur over it',
  'camera-encoding': "the camera's own encoding",
  'not-cmyk': 'not converted to CMYK',
  'earlier-generation': 'the other was saved again from a copy like this',
  'fullest-tones': 'has HDR or the most bits of colour',
  'real-stereo': 'has more real channels',
  'most-treble': 'has more of the treble',
} as const;
