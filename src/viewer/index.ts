/** What the page and its server agree on. The page itself starts in `main.ts`. */

/** Sent as a server-sent event from `/events`, at once and whenever a file changes. */
export interface Manifest {
  /** Each is served at `/files/<index>`, with a `Part` as the query. A dataset has the scene to start with. */
  files: { name: string; version: string; scene?: string }[];
}

/** Names a file that a served file refers to. With no member, it names the served file itself. */
export interface Part {
  /** A model that a recording names, as it is written there. */
  asset?: string;
  /** A side file of the file, or of `asset`, as it is written there. A dataset's go by their paths in its folder. */
  side?: string;
  /** For a dataset: the paths of its files as JSON, among them all that this scene needs. '' is its first scene. */
  listing?: string;
}

export type FileKind = 'model' | 'robot' | 'dataset' | 'scene-instance' | 'recording';

/** What a file is, by its name; `undefined` for a name that does not tell. */
export function kindOf(name: string): FileKind | undefined {
  if (/\.(gltf|glb|obj|stl|ply|dae)$/i.test(name)) return 'model';
  if (/\.(urdf|xacro)$/i.test(name)) return 'robot';
  if (/scene_dataset_config\.json$/i.test(name)) return 'dataset';
  if (/scene_instance\.json$/i.test(name)) return 'scene-instance';
  return /\.(json|gz)$/i.test(name) ? 'recording' : undefined;
}

/** glTF escapes file names, but not every exporter does, and "100%.png" is then no valid escape. */
export function decodeUri(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
