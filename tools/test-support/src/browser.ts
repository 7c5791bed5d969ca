import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { onTestFinished } from 'vitest';

/** Chrome comes first, since Ubuntu's Chromium is a snap, which cannot read the temporary folder. */
const NAMES = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser'];

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const browserPath = (): string | undefined =>
  NAMES.flatMap((name) =>
    (process.env['PATH'] ?? '').split(delimiter).map((folder) => join(folder, name)),
  ).find(isProgram);

/** For `skipIf`. Unlike `lacks`, it fails only where .ci/run has seen to it that there is one. */
export function lacksBrowser(): boolean {
  if (browserPath()) return false;
  if (process.env['HEADRACE_TEST_BROWSER'] === 'required')
    throw new Error(`These tests need one of these on the PATH: ${NAMES.join(', ')}.`);
  process.stderr.write('Skipping the tests that need Chromium: not installed.\n');
  return true;
}

/** A tab in a browser that has no network, and closes when the current test ends. */
export async function browserTab(options: BrowserContextOptions = {}): Promise<Page> {
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({
    executablePath: browserPath(),
    // Playwright itself turns off updates, sync and other background traffic.
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND'],
  });
  onTestFinished(() => browser.close());
  return browser.newPage({ offline: true, ...options });
}
