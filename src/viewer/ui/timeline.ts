import type { Playback } from '../playback.js';
import { byId, element, setText } from './dom.js';

const scrubber = byId<HTMLInputElement>('scrubber');
const cameras = document.querySelector('select[name="camera"]') as HTMLSelectElement;

export function listenToTimeline(playback: Playback, onChange: () => void): void {
  byId('play').onclick = () => {
    playback.playing = !playback.playing;
    onChange();
  };
  scrubber.oninput = () => {
    playback.seek(scrubber.valueAsNumber);
    onChange();
  };
}

export function showTimeline(
  { keyframe, keyframeCount, playing }: Playback,
  cameraNames: string[],
  camera: string,
): void {
  byId('timeline').hidden = keyframeCount === 0;
  setText(byId('play'), playing ? 'Pause' : 'Play');
  setText(byId('position'), `${keyframe} / ${keyframeCount - 1}`);
  scrubber.max = String(keyframeCount - 1);
  scrubber.valueAsNumber = keyframe;

  const names = [...new Set(['', ...cameraNames])];
  if (String(names) !== String([...cameras.options].map(({ value }) => value)) || cameras.length === 0) {
    cameras.replaceChildren(...names.map((value) => element('option', { value }, value || 'Orbit')));
    cameras.value = names.includes(camera) ? camera : '';
  }
  cameras.hidden = names.length === 1;
}
