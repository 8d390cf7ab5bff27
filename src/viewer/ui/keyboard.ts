import { byId, element } from './dom.js';

export interface Shortcut {
  /** Values of `KeyboardEvent.key`, with letters in lower case. */
  keys: string[];
  /** The text for the list of keys, where `keys` would not read well. */
  label?: string;
  description: string;
  /** `index` is that of the key in `keys`. */
  run(index: number, event: KeyboardEvent): void;
}

/** One table drives both the keys and the dialog that lists them. */
export function listenToKeys(shortcuts: Shortcut[]): void {
  const dialog = byId<HTMLDialogElement>('keys');
  const all = [
    ...shortcuts,
    { keys: ['?'], description: 'Show these keys', run: () => dialog.showModal() } as Shortcut,
  ];
  byId('show-keys').onclick = () => dialog.showModal();
  for (const { keys, label = keys.join(' ').toUpperCase(), description } of all) {
    byId('key-list').append(element('dt', {}, element('kbd', {}, label)), element('dd', {}, description));
  }

  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || dialog.open || belongsToControl(event)) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const shortcut = all.find(({ keys }) => keys.includes(key));
    if (!shortcut) return;
    event.preventDefault();
    shortcut.run(shortcut.keys.indexOf(key), event);
  });
}

/** A focused control keeps the keys that operate it. */
function belongsToControl({ key, target }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (key === ' ') return target.matches('button, summary, select, [type="checkbox"]') && !target.closest('#tiles');
  return /^(Arrow|Home$|End$)/.test(key) && target.matches('select, [type="range"], [type="radio"]');
}
