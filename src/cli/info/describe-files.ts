import { createRenderer, type Renderer, type Shading } from '../../node/index.js';
import { kindOf } from '../../viewer/index.js';
import { findInputs, type Input, type InputOptions, isDataset } from '../inputs/find-inputs.js';
import { describeRecording } from '../replay/describe.js';
import { isRecording } from '../replay/recording.js';
import { printError, printWarning } from '../shared/terminal.js';
import { describeDataset } from './describe-dataset.js';
import { describeModel } from './describe-model.js';
import { describeRobot } from './describe-robot.js';

export interface InfoOptions extends InputOptions {
  assets?: string;
  shading: Shading;
}

/** Prints what each file holds. Returns whether all could be read: one bad file says nothing about the others. */
export async function describeFiles(paths: string[], options: InfoOptions): Promise<boolean> {
  let renderer: Renderer | undefined;
  const describe = async (input: Input): Promise<string> => {
    const { path } = input;
    if (isDataset(input)) return describeDataset(input);
    if (await isRecording(path)) return describeRecording(path, options);
    renderer ??= await createRenderer({ tileSize: [1, 1], shading: options.shading, onWarning: printWarning });
    return (kindOf(path) === 'robot' ? describeRobot : describeModel)(renderer, path);
  };

  let allRead = true;
  const report = (error: unknown): [] => {
    printError(error);
    allRead = false;
    return [];
  };
  let gap = '';
  for (const path of paths) {
    for (const input of await findInputs(path, options, true).catch(report)) {
      await describe(input).then((text) => {
        console.log(gap + text);
        gap = '\n';
      }, report);
    }
  }
  renderer?.destroy();
  return allRead;
}
