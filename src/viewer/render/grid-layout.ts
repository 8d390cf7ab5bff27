export interface GridLayout {
  tileCount: [columns: number, rows: number];
  tileSize: [width: number, height: number];
}

/** The grid that fills `width` by `height` pixels and leaves the largest square in each tile. */
export function gridLayout(sceneCount: number, width: number, height: number): GridLayout {
  let best = { columns: 1, rows: sceneCount, score: -1 };
  for (let columns = 1; columns <= sceneCount; columns++) {
    const rows = Math.ceil(sceneCount / columns);
    // Empty cells count against a grid, so 12 scenes make 4 by 3 sooner than 5 by 3.
    const score = (Math.min(width / columns, height / rows) * sceneCount) / (columns * rows);
    if (score > best.score) best = { columns, rows, score };
  }
  const { columns, rows } = best;
  return {
    tileCount: [columns, rows],
    tileSize: [Math.max(1, Math.floor(width / columns)), Math.max(1, Math.floor(height / rows))],
  };
}
