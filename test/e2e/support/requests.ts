import { word } from '../../../shared/messages/word.ts';
import { expect } from './app.ts';
import type { App } from './launch.ts';

/** Makes a request as the page would, with any name and argument. A failure's reason is worded. */
export function request({ page }: App, name: string, argument?: unknown): Promise<any> {
  return page
    .evaluate(([name, argument]) => (window as any).twinsift.request(name, argument), [name, argument])
    .catch((error: Error) => {
      throw new Error(error.message.replace(/\[".*\]/, word), { cause: error });
    });
}

/** Waits for the newest scan to have a group, and gives the first group's files. */
export async function firstGroupFiles(app: App): Promise<{ id: number; path: string }[]> {
  const groups = async () => {
    const [scan] = await request(app, 'list-scans');
    const query = { scanId: scan?.id, match: null, kind: null, search: '', sort: 'saving' };
    return scan ? (await request(app, 'list-groups', { query, offset: 0, limit: 1 })).rows : [];
  };
  await expect.poll(groups).toHaveLength(1);
  const [group] = await groups();
  return (await request(app, 'list-files', { groupId: group.id, offset: 0, limit: 500 })).rows;
}
