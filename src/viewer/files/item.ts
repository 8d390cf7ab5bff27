import type { Snapshot } from './snapshot.js';

/** A row of the file list. */
export interface Item {
  /** Opening a file with the same key again replaces it in place. */
  readonly key: string;
  readonly name: string;
  /** The item's number, from 1, which is also its semantic id. */
  readonly serial: number;
  /** The last version that loaded. */
  shown?: Snapshot;
  /** A newer version, not tried yet. */
  pending?: Snapshot;
  /** The share that has been read, from 0 to 1, while bytes arrive. */
  progress?: number;
  summary?: string;
  error?: string;
  warnings: string[];
  /** A dataset's scenes, and the one that is shown. */
  scenes?: { names: string[]; shown: string };
  /** By name, the joints of a robot that the user has moved. */
  readonly jointValues: Map<string, number>;
}

export type OpenFile = (key: string, snapshot: Snapshot) => void;
