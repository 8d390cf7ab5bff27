import type { Part } from '../index.js';

export type OnProgress = (loaded: number, total?: number) => void;
type PartReader = (part: Part, onProgress?: OnProgress) => Promise<Blob>;

/**
 * One version of a file and its side files. It keeps what it has read, so a model that has loaded once can load again,
 * into another renderer, whatever has become of it on disk.
 */
export class Snapshot {
  private readonly parts = new Map<string, Promise<File>>();

  /** @param scene For a dataset, and only for one: the name of the scene to show, or '' for its first. */
  constructor(
    readonly name: string,
    private readonly reader: PartReader,
    readonly scene?: string,
  ) {}

  read(part: Part = {}, onProgress?: OnProgress): Promise<File> {
    const key = JSON.stringify([part.asset, part.side, part.listing]);
    // The importer goes by the name, where the bytes do not tell the format, and quotes it in errors.
    const name = part.side ?? part.asset ?? this.name;
    const file = this.parts.get(key) ?? this.reader(part, onProgress).then((blob) => new File([blob], name));
    this.parts.set(key, file);
    return file;
  }

  /** The same dataset with another of its scenes. It keeps none of this one's files. */
  showing(scene: string): Snapshot {
    return new Snapshot(this.name, this.reader, scene);
  }
}
