import wasmBase64 from 'virtual:kernel/cull';
import { sharedKernel, WasmKernel } from '../../assets/memory/wasm-kernel.js';

type Three = [number, number, number];

/** What `kernels/cull.ts` exports. */
interface Exports {
  stage(matrices: number, posedBoxes: number, seen: number, candidates: number): void;
  changeProjection(state: number): void;
  cullScene(state: number, records: number, meshCount: number, isFlat: 0 | 1, tileAndProjection: number): number;
  traceCandidate(state: number, candidate: number, isFlat: 0 | 1, tileAndProjection: number): number;
  orderGroups(state: number): void;
  classifyPart(state: number, instance: number, ...box: [...Three, ...Three]): number;
}

/** The culling kernel. What its memory holds lasts for the drawing of one atlas. */
export class Kernel extends WasmKernel<Exports> {
  private levelTable?: Int32Array;

  /** Frees everything, and has the table of levels lie at word 0, where it mostly still is. */
  reset(levelTable: Int32Array): void {
    this.freeAll();
    this.allocate(levelTable.length);
    if (levelTable !== this.levelTable) this.ints.set(levelTable);
    this.levelTable = levelTable;
  }
}

export const loadKernel = sharedKernel(wasmBase64, Kernel);
