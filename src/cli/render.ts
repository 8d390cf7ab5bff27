import { Command, InvalidArgumentError, Option } from 'commander';
import type { RenderOptions } from './render/render-models.js';
import {
  decimal,
  lodErrorOption,
  parseSize,
  samplesOption,
  sceneCountOption,
  shadingOption,
  tileSizeOption,
} from './shared/options.js';

const EXAMPLES = `
Examples:
  manyview render chair.glb -o chair.png
  manyview render models/*.glb --tile-size 256 -o contact-sheet.png
  manyview render robot.glb --scene-count 8 --tile-count 8x1 -o turntable.png
  manyview render bracket.stl --up z --clear-color transparent -o bracket.png`;

const BACKDROP = '#5b6370';

export function renderCommand(): Command {
  return new Command('render')
    .summary('draw models into one PNG')
    .description('Frame and light each model by itself, and draw them side by side into one PNG.')
    .argument('<files...>', 'glTF, GLB, STL, PLY or OBJ files, as paths or URLs')
    .option('-o, --out <file>', 'the PNG to write', parsePngPath, 'out.png')
    .addOption(sceneCountOption('scenes to draw; further ones show the models from other sides (default: one a file)'))
    .addOption(tileSizeOption([512, 512]))
    .option('--tile-count <CxR>', 'the columns and rows of the grid (default: near-square)', parseSize)
    .addOption(shadingOption('pbr'))
    .addOption(samplesOption(4))
    .addOption(lodErrorOption())
    .addOption(
      new Option('--clear-color <color>', 'the background: #rrggbb, #rrggbbaa or "transparent"')
        .argParser(parseColor)
        .default(parseColor(BACKDROP), BACKDROP),
    )
    .option('--azimuth <degrees>', "the camera's angle from the model's front", decimal(), 30)
    .option('--elevation <degrees>', "the camera's angle above the horizon", decimal(-90, 90), 25)
    .addOption(new Option('--up <axis>', 'the axis that points up in the files').choices(['y', 'z']).default('y'))
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], options: RenderOptions) => {
      const { renderModels } = await import('./render/render-models.js');
      await renderModels(files, options);
    });
}

// This also keeps `-o *.glb`, with the picture's name forgotten, from overwriting a model.
function parsePngPath(path: string): string {
  if (/\.png$/i.test(path) || path === '/dev/stdout') return path;
  throw new InvalidArgumentError('The picture is a PNG, so give a name that ends in .png.');
}

function parseColor(text: string): number[] {
  if (text === 'transparent') return [0, 0, 0, 0];
  const digits = /^#?((?:[\da-f]{2}){3,4})$/i.exec(text)?.[1];
  if (!digits) throw new InvalidArgumentError('Give six or eight hex digits, such as ffffff, or "transparent".');
  return [...Buffer.from(digits.padEnd(8, 'f'), 'hex')].map((byte) => byte / 255);
}
