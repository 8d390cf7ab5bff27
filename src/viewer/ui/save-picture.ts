import { element } from './dom.js';

/** Downloads what the canvas shows, pixel for pixel, as `<name>.png`. */
export function savePicture(canvas: HTMLCanvasElement, name: string): void {
  canvas.toBlob((png) => {
    if (!png) return;
    const href = URL.createObjectURL(png);
    element('a', { href, download: `${name}.png` }).click();
    // The browser may ask where to save, and reads the picture only then.
    setTimeout(() => URL.revokeObjectURL(href), 600_000);
  });
}
