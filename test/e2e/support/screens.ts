/** The parts of the page that many tests look at. */
import type { Locator, Page } from '@playwright/test';

export const button = (page: Page, name: string | RegExp): Locator =>
  page.getByRole('button', { name, exact: true });
export const groupRows = (page: Page): Locator =>
  page.getByRole('listbox', { name: 'Groups' }).getByRole('option');
export const chosenGroup = (page: Page): Locator => page.getByRole('region', { name: 'Chosen group' });

/** Export is offered once the scan has ended. Making and scanning the sample library is slow on a busy machine. */
export const scanEnded = (page: Page): Promise<void> => button(page, 'Export').waitFor({ timeout: 90_000 });
export const notices = (page: Page) => page.getByRole('region', { name: 'Notices' });

export const tab = (page: Page, name: string): Locator =>
  page.getByRole('navigation', { name: 'Results' }).getByRole('button', { name });

/** From the summary of a scan, once that has ended. Review opens on the wall unless the list was chosen. */
export async function openReview(page: Page): Promise<void> {
  await scanEnded(page);
  await tab(page, 'Review').click();
  await groupRows(page).first().waitFor();
}

export async function openList(page: Page): Promise<void> {
  await openReview(page);
  await button(page, 'List').click();
  await page.getByRole('listbox', { name: 'Groups' }).focus();
}
