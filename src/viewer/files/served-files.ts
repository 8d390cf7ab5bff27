import { ManyviewError } from '../../index.js';
import type { Manifest, Part } from '../index.js';
import type { OpenFile } from './item.js';
import { type OnProgress, Snapshot } from './snapshot.js';

/** Opens the files that the server was given, and again whenever one changes. */
export function followServer(open: OpenFile, onConnection: (connected: boolean) => void): void {
  const versions = new Map<string, string>();
  const onmessage = ({ data }: MessageEvent): void => {
    const { files }: Manifest = JSON.parse(data);
    const known = [...versions.keys()];
    const keys = files.map(({ name, scene = '' }, index) => `served:${index}:${name}:${scene}`);
    // Another server has taken over the port, with other files.
    if (known.length > 0 && String(known) !== String(keys)) {
      location.reload();
      return;
    }

    files.forEach(({ name, version, scene }, index) => {
      if (versions.get(keys[index]) === version) return;
      versions.set(keys[index], version);
      open(keys[index], new Snapshot(name, (part, onProgress) => download(index, name, part, onProgress), scene));
    });
    onConnection(true);
  };

  // A browser allows six connections to a server, so forgotten tabs must not each hold one.
  let events: EventSource | undefined;
  const follow = (): void => {
    events?.close();
    if (document.hidden) return;
    events = Object.assign(new EventSource('events'), { onmessage, onerror: () => onConnection(false) });
  };
  document.addEventListener('visibilitychange', follow);
  follow();
}

async function download(index: number, name: string, part: Part, onProgress?: OnProgress): Promise<Blob> {
  const query = new URLSearchParams(Object.entries(part).filter(([, value]) => value !== undefined));
  const response = await fetch(`files/${index}?${query}`);
  if (!response.ok || !response.body) {
    const code = response.status === 404 ? 'file-not-found' : 'read-failed';
    throw new ManyviewError(code, `${part.side ?? part.asset ?? name}: ${await response.text()}`);
  }

  const total = Number(response.headers.get('X-Size')) || undefined;
  let loaded = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output): void {
      loaded += chunk.length;
      onProgress?.(loaded, total);
      output.enqueue(chunk);
    },
  });
  return new Response(response.body.pipeThrough(counter)).blob();
}
