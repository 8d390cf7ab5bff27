import type { Playback } from './playback.js';
import type { Orbit } from './render/orbit.js';
import { outputs, type Settings } from './settings.js';
import { byId } from './ui/dom.js';
import type { Shortcut } from './ui/keyboard.js';
import type { TileButtons } from './ui/tile-buttons.js';

interface ShortcutTargets {
  settings: Settings;
  playback: Playback;
  tiles: TileButtons;
  change(changes: Partial<Settings>): void;
  withOrbit(move: (orbit: Orbit) => void): void;
  /** Goes this many scenes on, while one is enlarged. */
  step(scenes: number): void;
}

const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const switches = { s: 'shadows', g: 'ground', a: 'antialias', t: 'turntable' } as const;

export function shortcuts({ settings, playback, tiles, change, withOrbit, step }: ShortcutTargets): Shortcut[] {
  const seek = (keyframe: number): void => {
    playback.seek(keyframe);
    change({});
  };
  return [
    {
      keys: Object.keys(arrows),
      label: '← → ↑ ↓',
      description: 'Choose a tile, and Enter to enlarge it. Then orbit, or pan with Shift',
      run(index, { shiftKey }): void {
        const [right, down] = Object.values(arrows)[index];
        if (settings.enlarged < 0) tiles.move(right, down);
        else withOrbit((orbit) => (shiftKey ? orbit.pan(right / 20, down / 20) : orbit.turn(-right / 8, down / 8)));
      },
    },
    { keys: ['Escape'], label: 'Esc', description: 'Back to all scenes', run: () => change({ enlarged: -1 }) },
    { keys: ['[', ']'], description: 'Previous or next scene', run: (index) => step(index ? 1 : -1) },
    {
      keys: ['-', '+', '='],
      label: '− +',
      description: 'Zoom',
      run: (index) => withOrbit((orbit) => orbit.zoom(index ? 1.2 : 1 / 1.2)),
    },
    { keys: ['r'], description: 'Reset the camera', run: () => withOrbit((orbit) => orbit.reset()) },
    {
      keys: ['1', '2', '3', '4', '5'],
      description: 'Colour, depth, instance ids, semantic ids, normals',
      run: (index) => change({ output: outputs[index] }),
    },
    {
      keys: Object.keys(switches),
      description: 'Shadows, ground, anti-aliasing, turntable',
      run(index): void {
        const name = Object.values(switches)[index];
        change({ [name]: !settings[name] });
      },
    },
    { keys: [' '], label: 'Space', description: 'Play or pause', run: () => byId('play').click() },
    {
      keys: [',', '.'],
      description: 'Previous or next keyframe',
      run: (index) => seek(playback.keyframe + (index ? 1 : -1)),
    },
    {
      keys: ['Home', 'End'],
      label: 'Home End',
      description: 'First or last keyframe',
      run: (index) => seek(index ? Infinity : 0),
    },
    { keys: ['p'], description: 'Save the picture', run: () => byId('save').click() },
    { keys: ['o'], description: 'Open files', run: () => byId('open').click() },
  ];
}
