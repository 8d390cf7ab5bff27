import { formatNumber } from '../support/figures.js';

export interface Bar {
  label: string;
  ours: boolean;
  value: number;
}

export interface BarGroup {
  title: string;
  bars: Bar[];
}

const layout = { labels: 110, longestBar: 440, values: 50, row: 20, groupGap: 34, margin: 20 };

// The page's theme need not be the system's, so the chart brings its own background.
const style = `
  text { font-size: 12px; font-family: system-ui, 'Segoe UI', sans-serif; fill: #57606a }
  .strong { font-weight: 600; fill: #1f2328 }
  .page { fill: #fff; stroke: #d0d7de } .bar { fill: #afb8c1 } .ours { fill: #0969da }
  @media (prefers-color-scheme: dark) {
    text { fill: #9198a1 } .strong { fill: #f0f6fc }
    .page { fill: #0d1117; stroke: #3d444d } .bar { fill: #59636e } .ours { fill: #4493f8 }
  }`;

function escapeXml(text: string): string {
  return text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function text(x: number, y: number, content: string, strong = false): string {
  return `<text x="${x.toFixed(1)}" y="${y}"${strong ? ' class="strong"' : ''}>${escapeXml(content)}</text>`;
}

function bar(x: number, y: number, length: number, ours: boolean): string {
  return `<rect class="${ours ? 'ours' : 'bar'}" x="${x}" y="${y}" width="${length.toFixed(1)}" height="14" rx="2"/>`;
}

/** Horizontal bars. Each group is scaled to its own longest bar. */
export function barChart(groups: BarGroup[], caption: string): string {
  const { labels, longestBar, values, row, groupGap, margin } = layout;
  const left = margin + labels;
  const shapes: string[] = [];
  let y = 0;
  for (const { title, bars } of groups) {
    y += groupGap;
    shapes.push(text(margin, y, title, true));
    const largest = Math.max(...bars.map(({ value }) => value));
    for (const { label, ours, value } of bars) {
      y += row;
      const length = Math.max(1.5, (longestBar * value) / largest);
      shapes.push(text(margin, y, label), bar(left, y - 11, length, ours));
      shapes.push(text(left + length + 6, y, formatNumber(value), ours));
    }
  }
  y += groupGap;
  shapes.push(text(margin, y, caption));
  const [width, height] = [left + longestBar + values + margin, y + margin];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
<title>${escapeXml(caption)}</title>
<style>${style}
</style>
<rect class="page" x="0.5" y="0.5" width="${width - 1}" height="${height - 1}" rx="6"/>
${shapes.join('\n')}
</svg>
`;
}
