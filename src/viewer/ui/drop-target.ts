import type { Drop } from '../files/dropped-files.js';
import { byId } from './dom.js';

/** Files from the picker, and files or folders dropped anywhere on the page. */
export function listenToDrops(onDrop: (drop: Drop) => void): void {
  const picker = byId<HTMLInputElement>('picker');
  byId('open').onclick = () => picker.click();
  picker.onchange = () => {
    onDrop(new Map([...(picker.files ?? [])].map((file) => [file.name, file])));
    // Choosing the same file again has to count as a change.
    picker.value = '';
  };

  const highlight = (on: boolean): boolean => document.body.classList.toggle('dropping', on);
  addEventListener('dragover', (event) => {
    if (highlight(event.dataTransfer?.types.includes('Files') ?? false)) event.preventDefault();
  });
  addEventListener('dragleave', (event) => event.relatedTarget || highlight(false));
  addEventListener('drop', async (event) => {
    event.preventDefault();
    highlight(false);
    // The items are gone after the first await.
    const items = [...(event.dataTransfer?.items ?? [])].map(
      (item) => [item.webkitGetAsEntry(), item.getAsFile()] as const,
    );
    const drop: Drop = new Map();
    for (const [entry, file] of items) {
      if (entry?.isDirectory) await addFolder(entry as FileSystemDirectoryEntry, drop);
      else if (file) drop.set(file.name, file);
    }
    onDrop(drop);
  });
}

async function addFolder(folder: FileSystemDirectoryEntry, drop: Drop): Promise<void> {
  const reader = folder.createReader();
  // What cannot be read is left out, and reported by the model that needs it.
  const nextBatch = (): Promise<FileSystemEntry[]> => new Promise((done) => reader.readEntries(done, () => done([])));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const entry of batch.filter(({ name }) => !name.startsWith('.'))) {
      if (entry.isDirectory) {
        await addFolder(entry as FileSystemDirectoryEntry, drop);
        continue;
      }
      const file = await new Promise<File | undefined>((done) =>
        (entry as FileSystemFileEntry).file(done, () => done(undefined)),
      );
      if (file) drop.set(entry.fullPath.slice(1), file);
    }
  }
}
