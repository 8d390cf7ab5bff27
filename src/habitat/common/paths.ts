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

export function isAbsolute(path: string): boolean {
  return /^([a-z]:)?[/\\]/i.test(path);
}

/** `path` as seen from `folder`, which is '' for the root. */
export function joinPath(folder: string, path: string): string {
  return normalizePath(folder === '' || isAbsolute(path) ? path : `${folder}/${path}`);
}

export function folderOf(path: string): string {
  return joinPath(path, '..');
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/**
 * Where to seek a file, in order. A recording or a dataset is not trusted to name a host: whatever `filepath` looks
 * like, it is taken as a path, under the root or, if it is absolute and the root is a folder, on this machine.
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
    const escaped = parts.map(encodeURIComponent).join('/');
    const isLocal = folder.protocol === 'file:' && isAbsolute(path);
    return [
      new URL(`./${escaped}`, folder),
      ...(isLocal ? [new URL(`/${escaped.replace(/^(\w)%3A/, '$1:')}`, folder)] : []),
    ];
  }
  const underRoot = `${(root || '.').replace(/[/\\]$/, '')}/${relative}`;
  return isAbsolute(path) && path !== underRoot ? [underRoot, path] : [underRoot];
}

/** A name from a file, safe to show in a terminal. */
export function quote(text: string): string {
  return `"${printable(text)}"`;
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
