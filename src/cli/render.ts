import { Command, InvalidArgumentError, Option } from 'commander';
import type { RenderOptions } from './render/render-models.js';
import {
  datasetOption,
  decimal,
  lodErrorOption,
  missingAssetsOption,
  parseSize,
  samplesOption,
  sceneCountOption,
  sceneOption,
  shadingOption,
  tileSizeOption,
} from './shared/options.js';

const EXAMPLES = `
Examples:
  manyview render chair.glb -o chair.png
  manyview render models/*.glb --tile-size 256 -o contact-sheet.png
  manyview render robot.glb --scene-count 8 --tile-count 8x1 -o turntable.png
  manyview render bracket.stl --up z --clear-color transparent -o bracket.png
  manyview render panda.urdf -o panda.png
  manyview render replicaCAD.scene_dataset_config.json --scene apt_0 --interior inside -o apartment.png`;

const BACKDROP = '#5b6370';

export function renderCommand(): Command {
  return new Command('render')
    .summary('draw models, robots and scenes into one PNG')
    .description('Frame and light each file by itself, and draw them side by side into one PNG.')
    .argument(
      '<files...>',
      'glTF, GLB, COLLADA, OBJ, PLY, STL or URDF files, Habitat datasets or scene instances, or folders',
    )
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
    .option(
      '--elevation <degrees>',
      "the camera's angle above the horizon (default: 25, or 55 for a cutaway)",
      decimal(-90, 90),
    )
    .addOption(
      new Option('--up <axis>', 'the axis that points up in models and robots (default: y, or z in a URDF)').choices([
        'y',
        'z',
      ]),
    )
    .addOption(
      new Option(
        '--interior <view>',
        "how to show a building (default: cutaway for a dataset's scenes, else outside)",
      ).choices(['cutaway', 'inside', 'outside']),
    )
    .addOption(sceneOption('draw this scene of a dataset (default: its first nine)'))
    .addOption(datasetOption())
    .addOption(missingAssetsOption('what to do about the files that a dataset lacks'))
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
