import type { Stage } from './stage.js';

// The floor runs from -1.5 to 1.5 in x and z. The camera looks at the corner where both are least.
const WALL = -1.4;

function room(stage: Stage, texture?: string, floorTint?: number[]): void {
  const tint = stage.tint(0, stage.between(0.5, 0.7), stage.pick(0.66, 0.74, 0.84));
  stage.put('floor', 0, 0, { texture, tint: floorTint });
  stage.put('wall', 0, WALL, { tint });
  stage.put('wall', WALL, 0.001, { tint, turn: 90, y: -0.001 });
  const [back, left] = stage.pick(['window', 'painting'], ['painting', 'window']);
  stage.put(back, stage.between(0, 0.4), WALL, { y: back === 'window' ? 0.85 : 1.1 });
  stage.put(left, WALL, stage.between(0.3, 0.7), { y: left === 'window' ? 0.85 : 1.1, turn: 90 });
}

function toy(stage: Stage, x: number, z: number, scale: number, y: number = 0): void {
  stage.put(stage.pick('ball', 'blocks', 'car', 'duck'), x, z, { y, scale, turn: stage.between(-40, 130) });
}

function lounge(stage: Stage): void {
  room(stage);
  stage.put('rug', 0.25, 0.35, { tint: stage.tint(stage.pick(0, 180), 0.6, 0.85), turn: stage.between(0, 180) });
  stage.put('sofa', 0.35, -0.95, { tint: stage.tint(stage.pick(165, 180, 195), 0.7, 0.62) });
  stage.put('lamp', -1, -1);
  stage.put('plant', -1, stage.between(0.7, 1.1), { scale: stage.between(1, 1.3) });
  stage.put('table', 0.3, 0.35, { scale: 0.55, turn: stage.between(-15, 15) });
  stage.put(stage.pick('teapot', 'duck'), 0.3, 0.35, { y: 0.41, turn: stage.between(0, 90) });
}

function livingRoom(stage: Stage): void {
  lounge(stage);
  stage.daylight();
}

function evening(stage: Stage): void {
  lounge(stage);
  stage.put('robot', 1.05, stage.between(0.7, 1), { scale: 0.8, turn: stage.between(-20, 50) });
  stage.night(-0.75, 1.3, -0.7);
}

function diningRoom(stage: Stage): void {
  room(stage, stage.pick('checks', 'tiles'));
  const tint = stage.tint(180, 0.8, 0.62);
  stage.put('table', 0.2, 0.15, { scale: 1.05 });
  stage.put('teapot', stage.between(0, 0.4), 0.15, { y: 0.79, scale: 1.6, turn: stage.between(0, 90) });
  for (const x of [-0.12, 0.52]) {
    stage.put('chair', x, -0.5, { tint, turn: stage.between(-15, 15) });
    stage.put('stool', x, stage.between(0.8, 1.1));
  }
  stage.put('chair', -0.85, 0.2, { tint, turn: stage.between(70, 110) });
  stage.put(stage.pick('plant', 'lamp'), -1, -1, { scale: 1.1 });
  stage.daylight();
}

function playroom(stage: Stage): void {
  room(stage);
  stage.put('rug', 0.2, 0.25, { tint: stage.tint(180, 0.7, 0.78), scale: 1.2, texture: stage.pick('checks', null) });
  stage.put('shelf', -0.9, -1.2);
  stage.put('rocket', stage.between(0.8, 1.1), -0.85, { scale: stage.between(1.2, 1.5), turn: 40 });
  stage.put('robot', stage.between(-0.2, 0.1), -0.1, { scale: 1.15, turn: stage.between(10, 70) });
  toy(stage, -0.6, 0.95, 1.4);
  toy(stage, 0.85, 0.75, 1.4);
  stage.daylight();
}

function workshop(stage: Stage): void {
  room(stage, 'tiles', [0.45, 0.5, 0.58, 1]);
  const aside = stage.pick(-1, 1);
  const turn = 45 - aside * stage.between(35, 55);
  const [x, z] = [Math.sin((turn * Math.PI) / 180), Math.cos((turn * Math.PI) / 180)];
  stage.put('arm', -0.2, -0.2, { scale: 1.45, turn });
  stage.put('crate', x - 0.2, z - 0.2, { turn });
  toy(stage, x - 0.2, z - 0.2, 0.8, 0.5);
  for (const y of stage.pick([0], [0, 0.5])) stage.put('crate', aside, -aside, { y, turn: stage.between(-20, 20) });
  stage.put('robot', 0.9 + 0.2 * aside, 0.9 - 0.2 * aside, { scale: 0.8, turn: 45 - 50 * aside });
  stage.daylight();
}

function garden(stage: Stage): void {
  const [summer, autumn, winter] = [
    { ground: { texture: 'grass' }, trees: {} },
    { ground: { texture: 'grass', tint: [2, 0.85, 0.8, 1] }, trees: { tint: [5, 0.6, 0.3, 1] } },
    { ground: { color: [0.8, 0.86, 0.95, 1] }, trees: { tint: [0.6, 0.7, 1.6, 1] } },
  ];
  const { ground, trees } = [summer, autumn, summer, winter][Math.floor(stage.scene / 8) % 4];
  stage.put('floor', 0, 0, ground);
  for (const [x, z] of [
    [-0.95, -0.9],
    [0.6, -1.05],
    [-1.05, 0.75],
  ]) {
    stage.put('tree', x, z, { ...trees, scale: stage.between(0.7, 1.1), turn: stage.between(0, 360) });
  }
  stage.put('rug', 0.4, 0.4, { color: [0.12, 0.5, 0.85, 1], scale: 1.05 });
  const turn = stage.between(-30, 120);
  stage.put('duck', 0.25, 0.15, { scale: 2.6, turn });
  stage.put('duck', 0.2, 0.95, { scale: 1.2, turn });
  stage.put('duck', 0.95, stage.between(0.3, 0.7), { scale: 1.2, turn });
  stage.daylight();
}

function launchPad(stage: Stage): void {
  stage.put('floor', 0, 0, { texture: 'tiles', tint: stage.tint(0, 0.2, 0.8) });
  stage.put('rug', -0.15, -0.15, { tint: stage.tint(180, 0.9, 0.66), turn: 45 });
  stage.put('rocket', -0.15, -0.15, { y: stage.pick(0.08, 0.08, 0.25), scale: 2.15, turn: stage.between(20, 70) });
  stage.put('robot', stage.between(-0.7, -0.3), 1.1, { scale: 0.85, turn: stage.between(30, 110) });
  for (const y of stage.pick([0], [0, 0.5])) stage.put('crate', 1.05, -0.95, { y, turn: stage.between(0, 90) });
  stage.put('car', 1, 0.6, { scale: 1.2, turn: stage.between(-30, 30) });
  if (stage.pick(true, false)) stage.daylight();
  else stage.night(0.9, 1.2, 0.9);
}

function showpiece(stage: Stage): void {
  stage.put('floor', 0, 0, { texture: stage.pick('checks', 'planks', 'stripes'), tint: stage.tint(180, 0.5, 0.92) });
  const stars = [
    ['robot', 1.9],
    ['car', 3.8],
    ['teapot', 6.5],
    ['duck', 5.6],
    ['blocks', 3.9],
  ] as const;
  const [name, scale] = stars[Math.floor(stage.scene / 8) % stars.length];
  stage.put(name, -0.1, -0.1, { scale, turn: stage.pick(5, 15, 80) });
  toy(stage, -1, 1.1, 1.2);
  toy(stage, 1.15, -0.9, 1.2);
  stage.daylight();
}

export const layouts = [livingRoom, garden, workshop, showpiece, diningRoom, launchPad, playroom, evening];
