import { messageOf } from '../api/errors.js';
import { createRenderer } from '../index.js';
import { DroppedFiles } from './files/dropped-files.js';
import type { Item, OpenFile } from './files/item.js';
import { followServer } from './files/served-files.js';
import { Playback } from './playback.js';
import type { Content } from './render/content.js';
import type { Orbit } from './render/orbit.js';
import { Screen } from './screen.js';
import { type Settings, saveSettingsToUrl, settingsFromUrl } from './settings.js';
import { shortcuts } from './shortcuts.js';
import { listenToControls, showSettings } from './ui/controls.js';
import { byId, setText } from './ui/dom.js';
import { listenToDrops } from './ui/drop-target.js';
import { fileList } from './ui/file-list.js';
import { JointSliders } from './ui/joint-sliders.js';
import { listenToKeys } from './ui/keyboard.js';
import { listenToPointer } from './ui/orbit-input.js';
import { savePicture } from './ui/save-picture.js';
import { showAdapter } from './ui/statistics.js';
import { TileButtons } from './ui/tile-buttons.js';
import { listenToTimeline, showTimeline } from './ui/timeline.js';
import { Workspace } from './workspace.js';

function showFailure(error: unknown): void {
  setText(byId('failure-reason'), messageOf(error));
  byId('failure').hidden = false;
}

async function start(): Promise<void> {
  const settings = settingsFromUrl();
  showSettings(settings);
  // This renderer only finds the device, which the stages then share.
  const { device } = await createRenderer({ tileSize: [1, 1] });
  let lost = false;
  device.lost.then(({ message }) => {
    lost = true;
    showFailure(`The GPU device was lost. Reload the page. ${message}`);
  });
  showAdapter(device);

  const playback = new Playback();
  const workspace = new Workspace(device, settings, onWorkspaceChange, showFailure);
  const screen = new Screen({ device, settings, workspace, playback, onDrawn, onFailure: showFailure });
  const tiles = new TileButtons((enlarged) => change({ enlarged }));
  const open: OpenFile = (key, snapshot) => workspace.open(key, snapshot);
  const dropped = new DroppedFiles(open);
  const showFiles = fileList({
    onRemove(item) {
      dropped.forget(item.key);
      workspace.remove(item);
    },
    onScene: (item, name) => workspace.chooseScene(item, name),
  });
  const sliders = new JointSliders(() => screen.redraw());
  let lastEnlarged = -1;

  function change(changes: Partial<Settings>): void {
    Object.assign(settings, changes);
    // Other settings may be within the GPU's means.
    if (!lost) byId('failure').hidden = true;
    showSettings(settings);
    workspace.update();
  }

  function withOrbit(move: (orbit: Orbit) => void): void {
    if (!workspace.enlargedTile) return;
    move(workspace.enlargedTile.orbit);
    // Taking hold of the picture takes over from a recorded camera.
    if (settings.camera) change({ camera: '' });
    screen.redraw();
  }

  function step(scenes: number): void {
    const count = workspace.tiles.length;
    if (workspace.enlargedTile) change({ enlarged: (settings.enlarged + scenes + count) % count });
  }

  function onWorkspaceChange(): void {
    saveSettingsToUrl(settings);
    showFiles(workspace.items);
    byId('empty').hidden = workspace.items.length > 0;
    screen.redraw();
  }

  function onDrawn(columns: number, rows: number): void {
    const { enlargedTile, contents } = workspace;
    showTimeline(
      playback,
      contents.flatMap(({ timeline }) => timeline?.cameraNames ?? []),
      settings.camera,
    );
    const jointsOf = (item?: Item): Content['joints'] => item && workspace.stage?.loaded(item)?.content.joints;
    const robot = workspace.items.find((item) => jointsOf(item)?.length);
    sliders.show(robot, jointsOf(robot));
    byId<HTMLButtonElement>('save').disabled = contents.length === 0;
    setText(byId('enlarged-name'), enlargedTile?.item.name ?? '');
    byId('enlarged').hidden = !enlargedTile;
    byId('tiles').hidden = !!enlargedTile;
    if (!enlargedTile) tiles.show(workspace.tiles, columns, rows);
    // The keyboard carries on from the tile that was enlarged.
    if (!enlargedTile && lastEnlarged >= 0) tiles.focus(lastEnlarged);
    lastEnlarged = enlargedTile ? workspace.tiles.indexOf(enlargedTile) : -1;
  }

  byId('back').onclick = () => change({ enlarged: -1 });
  byId('save').onclick = () => {
    const subject = workspace.enlargedTile?.item.name.replace(/\..*/, '') || 'manyview';
    savePicture(byId('canvas'), `${subject}-${settings.output}`);
  };
  listenToControls(change);
  listenToTimeline(playback, () => screen.redraw());
  listenToPointer(byId('canvas'), withOrbit);
  listenToKeys(shortcuts({ settings, playback, tiles, change, withOrbit, step }));
  listenToDrops((drop) => dropped.add(drop).catch(showFailure));
  followServer(open, (connected) => {
    byId('offline').hidden = connected;
    workspace.update();
  });
}

start().catch(showFailure);
