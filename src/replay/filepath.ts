const OVERRIDE = /\?phong_amb_-?\d+_dif_(-?\d+)_spec_-?\d+$/;

/** Without the material override that a creation's `filepath` may end in. */
export function barePath(filepath: string): string {
  return filepath.replace(OVERRIDE, '');
}

/** The diffuse colour of the material override in a `filepath`, made linear. */
export function overrideColor(filepath: string): number[] | undefined {
  const packed = OVERRIDE.exec(filepath)?.[1];
  if (packed === undefined) return undefined;
  const [red, green, blue, alpha] = [24, 16, 8, 0].map((shift) => ((Number(packed) >>> shift) & 0xff) / 255);
  return [...[red, green, blue].map(linear), alpha];
}

function linear(srgb: number): number {
  return srgb <= 0.04045 ? srgb / 12.92 : ((srgb + 0.055) / 1.055) ** 2.4;
}

/** Folds `..` by text alone, since a copy of the assets often lacks the folders that a path only passes through. */
export function normalizePath(path: string): string {
  const absolute = /^[/\\]/.test(path);
  const kept: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === '' || part === '.') continue;
    if (part === '..' && kept.length > 0 && kept.at(-1) !== '..') kept.pop();
    else if (part !== '..' || !absolute) kept.push(part);
  }
  return (absolute ? '/' : '') + kept.join('/');
}

/**
 * Where to seek a file, in order. A recording is not trusted to name a host: whatever its `filepath` looks like, it
 * is taken as a path, under the root or, if it is absolute and the root is a folder, on this machine.
 */
export function locate(filepath: string, root: string | URL = '.'): (string | URL)[] {
  const path = normalizePath(filepath);
  const relative = path.replace(/^\//, '');
  const page = globalThis.document?.baseURI ?? globalThis.location?.href;
  if (typeof root !== 'string' || page !== undefined || /^[a-z][a-z\d+.-]+:\/\//i.test(root)) {
    const folder = new URL(root, page);
    folder.pathname = folder.pathname.replace(/\/?$/, '/');
    // The round trip through UTF-8 replaces lone surrogates, which no URL can hold.
    const parts = new TextDecoder().decode(new TextEncoder().encode(relative)).split('/');
    return [new URL(`./${parts.map(encodeURIComponent).join('/')}`, folder)];
  }
  const underRoot = `${(root || '.').replace(/[/\\]$/, '')}/${relative}`;
  return /^([a-z]:)?\//i.test(path) && path !== underRoot ? [underRoot, path] : [underRoot];
}

/** A recording's text, safe to show in a terminal. */
export function quote(text: string): string {
  return `"${printable(text)}"`;
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
