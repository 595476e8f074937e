export const report = {
  'no-trash': 'this drive has no trash; the quarantine works there',
} as const;
