export const en = {
  'manager-catalog-not-sqlite': 'it is not an SQLite database, or it is encrypted',
  'manager-catalog-damaged': 'its database is damaged',
  'manager-catalog-too-large': 'it is larger than {gigabytes} GB',
  'manager-catalog-changing': 'it kept changing while it was read; close its program and try again',
  'manager-catalog-not-copied': 'no temporary copy of it could be made: {reason}',
  'manager-catalog-odd-table': 'its table {table} is missing, or is not as its program makes it',
  'manager-catalog-cycle': 'the entries of its table {table} contain each other',
  'manager-catalog-repetitive': 'it repeats itself far more than a real catalog does',
  'manager-catalog-tags-unread': 'its tags in data.db could not be read: {reason}',
} as const;
