/** What the page and its server agree on. The page itself starts in `main.ts`. */

/** Sent as a server-sent event from `/events`, at once and whenever a file changes. */
export interface Manifest {
  /** Each is served at `/files/<index>`, with a `Part` as the query. */
  files: { name: string; version: string }[];
}

/** With neither member, the file itself. */
export interface Part {
  /** A model that a recording names, as it is written there. */
  asset?: string;
  /** A side file of the file, or of `asset`, as it is written there. */
  side?: string;
}

export function isRecordingName(name: string): boolean {
  return /\.(json|gz)$/i.test(name);
}

export function isModelName(name: string): boolean {
  return /\.(gltf|glb|obj|stl|ply)$/i.test(name);
}

/** glTF escapes file names, but not every exporter does, and "100%.png" is then no valid escape. */
export function decodeUri(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
