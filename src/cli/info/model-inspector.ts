import { type AddedFile, createRenderer, ManyviewError, type Renderer, type Shading } from '../../node/index.js';
import { counted, printable, printWarning } from '../shared/terminal.js';
import { table } from './table.js';

/** Describes models as the renderer holds them, after merging parts and sharing textures. */
export class ModelInspector {
  private renderer?: Renderer;

  constructor(private readonly shading: Shading) {}

  async describe(path: string): Promise<string> {
    this.renderer ??= await createRenderer({ tileSize: [1, 1], shading: this.shading, onWarning: printWarning });
    const { renderer } = this;

    const roots = await renderer.addFile(path).catch((error) => {
      if (error instanceof ManyviewError && ['unnamed-root', 'name-in-use'].includes(error.code)) return undefined;
      throw error;
    });
    const rows = roots?.names.map((name) => row(renderer, name)) ?? [];
    // Templates share textures and batches, so the totals of several are not their sums.
    const whole = roots?.names.length === 1 ? roots : await addWhole(renderer, path, roots);
    const { triangles, textures, drawBatchCount } = renderer.meshHierarchyStats(whole.names[0]);
    if (!roots) rows.push(row(renderer, path));
    renderer.removeFile(whole);

    const totals = [
      counted(rows.length, 'template'),
      counted(triangles, 'triangle'),
      counted(textures, 'texture'),
      counted(drawBatchCount, 'batch', 'batches'),
    ];
    const heading = ['template', 'triangles', 'textures', 'draws', 'batches', 'joints', 'size'];
    return [
      `${printable(path)}: ${totals.join(', ')}`,
      ...(rows.length > 0 ? table([heading, ...rows], [1, 2, 3, 4, 5]).map((line) => `  ${line}`) : []),
      ...(roots ? [] : ['  Its root nodes lack names of their own, so add it with whole: true.']),
    ].join('\n');
  }

  destroy(): void {
    this.renderer?.destroy();
  }
}

function addWhole(renderer: Renderer, path: string, previous?: AddedFile): Promise<AddedFile> {
  if (previous) renderer.removeFile(previous);
  return renderer.addFile(path, { whole: true, name: path });
}

function row(renderer: Renderer, name: string): string[] {
  const { triangles, textures, drawCount, drawBatchCount } = renderer.meshHierarchyStats(name);
  const { min, max } = renderer.meshHierarchyBounds(name);
  const counts = [triangles, textures, drawCount, drawBatchCount, renderer.meshHierarchyJoints(name).length];
  const size = max.map((high, axis) => Number((high - min[axis]).toPrecision(3))).join(' x ');
  return [printable(name), ...counts.map((count) => count.toLocaleString('en-US')), size];
}
