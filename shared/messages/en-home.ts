export const en = {
  'home.title': 'Put your photos, videos and music in order',
  'home.free-space': 'Free up space',
  'home.free-space-note': 'Find copies and look-alikes, and keep the best of each.',
  'home.drop-note': 'Drop folders anywhere in this window. Whole drives and single files work too.',
  'home.other-jobs': 'Other jobs',
  'home.gather-note': 'Copy what is new from cards, old drives and exports, sorted by date.',
  'app-menu.gather': 'Gather into One Library',
} as const;
