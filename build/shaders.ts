import { readFileSync } from 'node:fs';
import type { Plugin } from 'vite';

/** Leaves comments and indentation out of the bundled WGSL, where no minifier would reach them. `#if` needs its lines. */
export function shaders(): Plugin {
  return {
    name: 'shaders',
    enforce: 'pre',
    load(id): string | undefined {
      if (!id.endsWith('.wgsl?raw')) return undefined;
      const lines = readFileSync(id.slice(0, -'?raw'.length), 'utf8').split('\n');
      const code = lines.map((line) => line.replace(/\/\/.*/, '').trim()).filter(Boolean);
      return `export default ${JSON.stringify(code.join('\n'))};`;
    },
  };
}
