// The test writes these two beside this file.
import { cases } from './cases.js';
import { playModelCase } from './play-case.js';

/** Draws each reference case, and returns its pixels as plain arrays. The last renderer stays, in `globalThis`. */
export async function drawCases(createRenderer, locate, options = {}) {
  const pictures = [];
  for (const entry of cases) {
    globalThis.renderer?.destroy();
    globalThis.renderer = await createRenderer({ ...entry.options, ...options, onWarning() {} });
    await playModelCase(globalThis.renderer, entry, (file) => locate(`models/${file}`));
    pictures.push(Array.from((await globalThis.renderer.read()).color));
  }
  return pictures;
}
