import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ManyviewError } from '../api/errors.js';
import { bundledChromium } from '../node/bundled-software.js';

interface Chrome {
  executablePath: string;
  env?: Record<string, string>;
}

const settings = ['MANYVIEW_CHROME', 'CHROME_PATH', 'PUPPETEER_EXECUTABLE_PATH'];
const commands = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome'];

/** The browsers to try, best first. One that the user named is the only one. */
export async function* findChrome(executablePath?: string): AsyncGenerator<Chrome> {
  const setting = executablePath ? 'executablePath' : settings.find((name) => process.env[name]);
  if (setting) {
    const named = executablePath || (process.env[setting] as string);
    const path = [named, ...onPath(named)].find(isExecutable);
    if (!path) {
      const message = `${setting} is "${named}", which is not a program. Point it at Chrome or Chromium, or leave it unset.`;
      throw new ManyviewError('no-browser', message);
    }
    yield { executablePath: path };
    return;
  }

  for (const path of new Set([...commands.flatMap(onPath), ...installFolders()])) {
    if (isExecutable(path)) yield { executablePath: path };
  }
  // Last and lazily: its first use unpacks it.
  const bundled = await bundledChromium();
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

/** The installers of macOS and Windows leave PATH alone. */
function installFolders(): string[] {
  if (process.platform === 'darwin') {
    return ['Google Chrome', 'Chromium'].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);
  }
  if (process.platform !== 'win32') return [];
  const roots = [process.env.PROGRAMFILES, process.env['PROGRAMFILES(X86)'], process.env.LOCALAPPDATA];
  return roots.flatMap((root) => (root ? join(root, 'Google', 'Chrome', 'Application', 'chrome.exe') : []));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
