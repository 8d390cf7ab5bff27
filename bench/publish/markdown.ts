import { type Table, tableCells } from '../support/figures.js';

/** The first `textColumns` are set flush left, and the others, which hold numbers, flush right. */
export function markdownTable(table: Table, textColumns = 1): string {
  const [heading, ...rows] = tableCells(table).map((row) => row.map((cell) => cell.replaceAll('|', '\\|')));
  const rule = heading.map((_, column) => (column < textColumns ? '---' : '---:'));
  return [heading, rule, ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/**
 * Replaces what stands between `<!-- bench:KIND WORD... -->` and `<!-- /bench -->` with what `write` makes of the
 * marker's words. Where that is nothing, the old text stays.
 */
export function fillMarkers(page: string, write: (kind: string, words: string[]) => string | undefined): string {
  return page.replace(/<!-- bench:([\w -]+?) -->[\s\S]*?<!-- \/bench -->/g, (whole, marker: string) => {
    const [kind, ...words] = marker.split(' ');
    const text = write(kind, words);
    return text ? `<!-- bench:${marker} -->\n\n${text}\n\n<!-- /bench -->` : whole;
  });
}
