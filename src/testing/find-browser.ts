import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ManyviewError } from '../api/errors.js';
import { bundledChromium } from '../node/bundled-software.js';

interface Installation {
  executablePath: string;
  env?: Record<string, string>;
}

/** Where each browser is looked for. The installers of macOS and Windows leave PATH alone. */
export const BROWSERS = {
  chrome: {
    title: 'Chrome or Chromium',
    settings: ['MANYVIEW_CHROME', 'CHROME_PATH', 'PUPPETEER_EXECUTABLE_PATH'],
    commands: ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome'],
    macOs: ['Google Chrome.app/Contents/MacOS/Google Chrome', 'Chromium.app/Contents/MacOS/Chromium'],
    windows: 'Google/Chrome/Application/chrome.exe',
  },
  firefox: {
    title: 'Firefox',
    settings: ['MANYVIEW_FIREFOX'],
    commands: ['firefox', 'firefox-esr'],
    macOs: ['Firefox.app/Contents/MacOS/firefox'],
    windows: 'Mozilla Firefox/firefox.exe',
  },
};

export type BrowserName = keyof typeof BROWSERS;

/** The installations to try, best first. One that the user named is the only one. */
export async function* findBrowser(browser: BrowserName, executablePath?: string): AsyncGenerator<Installation> {
  const { title, settings, commands } = BROWSERS[browser];
  const setting = executablePath ? 'executablePath' : settings.find((name) => process.env[name]);
  if (setting) {
    const named = executablePath || (process.env[setting] as string);
    const path = [named, ...onPath(named)].find(isExecutable);
    if (!path) {
      const message = `${setting} is "${named}", which is not a program. Point it at ${title}, or leave it unset.`;
      throw new ManyviewError('no-browser', message);
    }
    yield { executablePath: path };
    return;
  }

  for (const path of new Set([...commands.flatMap(onPath), ...installedPaths(browser)])) {
    if (isExecutable(path)) yield { executablePath: path };
  }
  // The bundled Chromium comes last, since its first use unpacks it.
  const bundled = browser === 'chrome' && (await bundledChromium());
  if (bundled) yield bundled;
}

function onPath(command: string): string[] {
  const file = process.platform === 'win32' ? `${command}.exe` : command;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders
    .map((folder) => join(folder, file))
    .filter(isExecutable)
    .slice(0, 1);
}

function installedPaths(browser: BrowserName): string[] {
  const { macOs, windows } = BROWSERS[browser];
  if (process.platform === 'darwin') return macOs.map((path) => join('/Applications', path));
  if (process.platform !== 'win32') return [];
  const roots = [process.env.PROGRAMFILES, process.env['PROGRAMFILES(X86)'], process.env.LOCALAPPDATA];
  return roots.flatMap((root) => (root ? join(root, windows) : []));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
