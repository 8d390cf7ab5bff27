import type { Tile } from '../render/tile-scene.js';
import { byId, element } from './dom.js';

/** Narrower tiles, in CSS pixels, have no room for a caption. */
const captionedWidth = 130;

/** A button over each tile. Together they are one stop for Tab, and the arrows move between them. */
export class TileButtons {
  private readonly root = byId('tiles');
  private readonly onEnlarge: (scene: number) => void;
  private tiles: readonly Tile[] = [];
  private buttons: HTMLButtonElement[] = [];
  private columns = 1;
  private current = 0;

  constructor(onEnlarge: (scene: number) => void) {
    this.onEnlarge = onEnlarge;
  }

  show(tiles: readonly Tile[], columns: number, rows: number): void {
    const hadFocus = this.root.contains(document.activeElement);
    this.columns = columns;
    this.root.style.setProperty('--columns', String(columns));
    this.root.style.setProperty('--rows', String(rows));
    this.root.classList.toggle('dense', this.root.clientWidth / columns < captionedWidth);
    if (tiles !== this.tiles) {
      this.tiles = tiles;
      this.buttons = tiles.map(({ item: { name } }, scene) => {
        const onclick = (): void => this.onEnlarge(scene);
        const ariaLabel = `Enlarge scene ${scene}, ${name}`;
        return element('button', { tabIndex: -1, ariaLabel, onclick }, element('bdi', {}, name));
      });
      this.root.replaceChildren(...this.buttons);
      this.select(this.current, hadFocus);
    }
    for (const [scene, { item }] of tiles.entries()) this.buttons[scene].classList.toggle('failed', !!item.error);
  }

  focus(scene: number): void {
    this.select(scene, true);
  }

  /** The first move lands on the current tile, wherever the focus was. */
  move(right: number, down: number): void {
    const next = this.current + right + down * this.columns;
    const moves = this.root.contains(document.activeElement) && next in this.buttons;
    this.focus(moves ? next : this.current);
  }

  private select(scene: number, focus: boolean): void {
    if (this.buttons.length === 0) return;
    if (this.current in this.buttons) this.buttons[this.current].tabIndex = -1;
    this.current = Math.min(scene, this.buttons.length - 1);
    this.buttons[this.current].tabIndex = 0;
    if (focus) this.buttons[this.current].focus();
  }
}
