import type { Item } from '../files/item.js';
import { counted } from '../render/content.js';
import { byId, element, setText } from './dom.js';

interface RowActions {
  onRemove(item: Item): void;
  onScene(item: Item, name: string): void;
}

/** Returns the function that brings the list up to date. Rows are kept, and with them focus and open details. */
export function fileList(actions: RowActions): (items: readonly Item[]) => void {
  const list = byId('files');
  const rows = new Map<Item, Row>();
  return (items) => {
    for (const [item, row] of rows) {
      if (items.includes(item)) continue;
      row.root.remove();
      rows.delete(item);
    }
    for (const item of items) {
      const row = rows.get(item) ?? createRow(item, actions);
      if (!rows.has(item)) list.append(row.root);
      rows.set(item, row);
      row.update();
    }
  };
}

interface Row {
  root: HTMLElement;
  update(): void;
}

function createRow(item: Item, { onRemove, onScene }: RowActions): Row {
  const name = element('bdi', { className: 'name', title: item.name }, item.name);
  const remove = element('button', { ariaLabel: `Close ${item.name}`, onclick: () => onRemove(item) }, '×');
  const summary = element('span', { className: 'summary' });
  const progress = element('progress', { ariaLabel: `Loading ${item.name}` });
  const error = element('p', { className: 'error', role: 'alert' });
  const [warningCount, warningText] = [element('summary'), element('p')];
  const warnings = element('details', {}, warningCount, warningText);
  const scenes = element('select', { ariaLabel: `Scene of ${item.name}`, onchange: () => onScene(item, scenes.value) });
  let offered: Item['scenes'];
  const root = element('li', {}, name, remove, scenes, summary, progress, error, warnings);

  return {
    root,
    update(): void {
      setText(summary, item.summary ?? '');
      scenes.hidden = !item.scenes;
      if (item.scenes && item.scenes !== offered) {
        offered = item.scenes;
        scenes.replaceChildren(...offered.names.map((value) => element('option', { value }, value)));
      }
      if (offered && !item.pending) scenes.value = offered.shown;

      progress.hidden = !item.pending;
      // Without a value it shows activity, which is all that is known while a file is decoded.
      if (item.progress === undefined) progress.removeAttribute('value');
      else progress.value = item.progress;

      const isNew = error.hidden && item.error !== undefined;
      error.hidden = item.error === undefined;
      setText(error, item.error ? `${item.error}${item.shown ? '\nThe last good version is shown.' : ''}` : '');
      if (isNew) error.scrollIntoView({ block: 'nearest' });

      warnings.hidden = item.warnings.length === 0;
      setText(warningCount, counted(item.warnings.length, 'warning'));
      setText(warningText, item.warnings.join('\n\n'));
    },
  };
}
