import { rm, writeFile } from 'node:fs/promises';
import { mat4, vec3 } from 'gl-matrix';
import type { Browser, ElementHandle, Page } from 'puppeteer-core';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { compareImages, type Picture } from '../../src/testing/index.js';
import { Orbit } from '../../src/viewer/render/orbit.js';
import { readPng } from '../cli/support.js';
import { CONFIG, houseDataset } from '../habitat/datasets.js';
import { launchOffline, openPage, pixelAt, screenshot } from '../support/browser.js';
import { folderWith } from '../support/folder.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { cubeBuffer, cubeGltf, recordingOf, view } from './support.js';

const [red, green, blue] = [0, 1, 2].map((lit) => [0, 1, 2].map((channel) => (channel === lit ? 255 : 0)));
const cube = (color: number[], uri?: string) =>
  cubeGltf(
    color.map((value) => value / 255),
    uri,
  );

let browser: Browser;
beforeAll(async () => {
  browser = await launchOffline();
});
afterAll(() => browser.close());

/** Flat and plain unless told otherwise, since a software adapter takes long to compile PBR with shadows. */
async function open(files: string[], settings = 'shading=flat&antialias=false', deviceScaleFactor = 1) {
  const { url } = await view(...files);
  const page = await openPage(browser, `${url}#${settings}`, { width: 864, height: 480, deviceScaleFactor });
  onTestFinished(() => page.close());
  await page.waitForFunction((count) => document.querySelectorAll('#files li').length === count, {}, files.length);
  return Object.assign(page, { home: url });
}

async function picture(page: Page) {
  await page.waitForSelector('#viewport[aria-busy="false"]');
  return screenshot(page, '#canvas');
}

/** The colours at the middles of the six tiles. */
async function tileColors(page: Page) {
  const shot = await picture(page);
  return [0.25, 0.75].flatMap((y) => [1, 3, 5].map((x) => pixelAt(shot, (shot.width * x) / 6, shot.height * y)));
}

const middle = (shot: Picture) => pixelAt(shot, shot.width / 2, shot.height / 2);
const textOf = (page: Page, selector: string) => page.$eval(selector, (found) => found.textContent);
const eventually = (check: () => Promise<void>) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

/** How many pixels have the colour, and their mean x as a share of the width. */
function patch({ width, data }: Picture, color: number[]) {
  let [count, sum] = [0, 0];
  for (let pixel = 0; pixel < data.length / 4; pixel++) {
    if (color.some((value, channel) => data[pixel * 4 + channel] !== value)) continue;
    count++;
    sum += (pixel % width) + 0.5;
  }
  return { count, x: sum / count / width };
}

test('shows the grid, enlarges a tile, and orbits it with the mouse', async () => {
  const at = await folderWith({ 'r.gltf': cube(red), 'g.gltf': cube(green, 'cube.bin'), 'cube.bin': cubeBuffer() });
  const page = await open([at('r.gltf'), at('g.gltf')], undefined, 2);
  expect(await tileColors(page)).toEqual([red, green, red, green, red, green]);
  expect(await page.$eval('canvas', (canvas) => canvas.width / canvas.clientWidth)).toBe(2);
  expect(await textOf(page, '#statistics')).toMatch(/Scenes6Tile.*Triangles648Culled/);
  const small = patch(await picture(page), green).count / 3;

  await page.click('#tiles button:nth-child(2)');
  const large = await picture(page);
  expect(patch(large, red).count).toBe(0);
  expect(patch(large, green).count).toBeGreaterThan(3 * small);

  await page.mouse.move(560, 260);
  await page.mouse.down();
  await page.mouse.move(620, 300);
  await page.mouse.up();
  expect(compareImages(await picture(page), large).meanDelta).toBeGreaterThan(1);
  await page.mouse.click(560, 260, { count: 2 });
  expect(compareImages(await picture(page), large).maxDelta).toBe(0);
  await page.mouse.wheel({ deltaY: 800 });
  await eventually(async () =>
    expect(patch(await picture(page), green).count).toBeLessThan(patch(large, green).count / 2),
  );

  await page.click('#back');
  expect(await tileColors(page)).toEqual([red, green, red, green, red, green]);
  expect(page.errors).toEqual([]);
  expect(page.requests.filter((url) => !url.startsWith(page.home) && !url.startsWith('data:'))).toEqual([]);
});

test('works from the keyboard, and shows every output', async () => {
  const at = await folderWith({ 'r.gltf': cube(red), 'g.gltf': cube(green), 'b.gltf': cube(blue) });
  const page = await open(['r', 'g', 'b'].map((name) => at(`${name}.gltf`)));
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key as 'a');
    return picture(page);
  };
  await picture(page);
  expect(middle(await press('ArrowRight', 'ArrowRight', 'Enter'))).toEqual(green);
  expect(middle(await press(']'))).toEqual(blue);
  expect(patch(await press('r'), blue).x).toBeCloseTo(0.5, 1);

  const [depth, instance, semantic, normal] = [await press('2'), await press('3'), await press('4'), await press('5')];
  expect(new Set([depth, instance, semantic, normal].map((shot) => String(middle(shot)))).size).toBe(4);
  // The ground's normal is +Y, seen from 0.42 radians above the horizon.
  const expected = [0, Math.cos(0.42), Math.sin(0.42)].map((value) => expect.closeTo(127.5 + 127.5 * value, -0.6));
  expect(pixelAt(normal, normal.width * 0.75, normal.height * 0.7)).toEqual(expected);

  await press('1', 'Escape');
  expect(await page.evaluate(() => document.activeElement?.ariaLabel)).toBe('Enlarge scene 2, b.gltf');
  await press('?');
  expect(await textOf(page, 'dialog[open]')).toContain('Play or pause');
});

test('starts with PBR, shadows on a ground and smooth edges, each with a switch', async () => {
  const at = await folderWith({ 'r.gltf': cube(red) });
  const page = await open([at('r.gltf')], 'enlarged=0');
  const without = async (name: string) => {
    await page.click(`[name="${name}"]`);
    return picture(page);
  };
  const fringe = ({ data }: Picture) => data.filter((r, at) => at % 4 === 0 && r < 250 && r > data[at + 2] + 40).length;
  const smooth = await picture(page);
  expect(await page.$eval('select[name="shading"]', ({ value }) => value)).toBe('pbr');
  expect(fringe(smooth)).toBeGreaterThan(100);
  const shadowed = await without('antialias');
  expect(fringe(shadowed)).toBe(0);

  const onGround = (shot: Picture, x: number, z: number) => {
    const { projection, view } = new Orbit(0.6).camera(
      { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] },
      shot.width / shot.height,
    );
    const [right, up] = vec3.transformMat4(
      [],
      [x, -0.5, z],
      mat4.multiply([], Array.from(projection), Array.from(view)),
    );
    return pixelAt(shot, (shot.width * (1 + right)) / 2, (shot.height * (1 - up)) / 2);
  };
  // The sun stands in front, a little to the left: the cube hides it from (0.65, -0.6), and not from (0, 0.8).
  const sunny = await without('shadows');
  expect(onGround(shadowed, 0, 0.8)).toEqual(onGround(sunny, 0, 0.8));
  expect(onGround(shadowed, 0.65, -0.6)[1]).toBeLessThan(onGround(sunny, 0.65, -0.6)[1] - 20);
  const bare = await without('ground');
  expect(onGround(bare, 0, 0.8)).toEqual(pixelAt(bare, 2, bare.height - 2));
  expect(page.errors).toEqual([]);
});

test('reloads in place, and keeps the old model through a broken save', async () => {
  const at = await folderWith({ 'm.gltf': cube(red) });
  const page = await open([at('m.gltf')], 'shading=flat&antialias=false&enlarged=0');
  await picture(page);
  await page.keyboard.press('-');
  const before = patch(await picture(page), red).count;

  await rm(at('m.gltf'));
  await writeFile(at('m.gltf'), cube(green));
  await eventually(async () => expect(patch(await picture(page), green).count).toBe(before));

  await writeFile(at('m.gltf'), cube(blue).slice(0, 200));
  await page.waitForSelector('#files .error', { visible: true });
  expect(await textOf(page, '#files .error')).toMatch(/m\.gltf.*last good version/s);
  // A new grid has a new renderer, which has to load the old model again.
  await page.select('[name="sceneCount"]', '16');
  expect(patch(await picture(page), green).count).toBeGreaterThan(0);

  await writeFile(at('m.gltf'), cube(blue));
  await eventually(async () => expect(middle(await picture(page))).toEqual(blue));
  expect(await page.$('#files .error:not([hidden])')).toBeNull();
});

test('plays and scrubs a recording', async () => {
  const at = await folderWith({ 'run.json': recordingOf('data/cube.gltf'), 'data/cube.gltf': cube(red) });
  const page = await open([at('run.json')], 'shading=flat&antialias=false&enlarged=0&rate=10');
  expect(patch(await picture(page), red).x).toBeLessThan(0.4);
  await page.keyboard.press('End');
  expect(patch(await picture(page), red).x).toBeGreaterThan(0.6);
  await page.click('#scrubber');
  expect(patch(await picture(page), red).x).toBeCloseTo(0.5, 1);
  expect(await textOf(page, '#position')).toBe('2 / 4');

  // The recorded camera is 2.5 m from a face of 1 m, and sees 60 degrees from top to bottom.
  await page.select('[name="camera"]', 'sensor_rgb');
  const shot = await picture(page);
  expect(Math.sqrt(patch(shot, red).count)).toBeCloseTo(shot.height / (5 * Math.tan(Math.PI / 6)), -0.5);

  await page.click('#play');
  await page.waitForFunction(() => document.querySelector('#position')?.textContent !== '2 / 4');
  await page.click('#play');
  await writeFile(at('data/cube.gltf'), cube(green));
  await eventually(async () => expect(middle(await picture(page))).toEqual(green));
  expect(page.errors).toEqual([]);
});

test('takes dropped and chosen files, with side files at any time, and shows names as text', async () => {
  const page = await open([]);
  await page.waitForSelector('#empty', { visible: true });
  const drop = async (name: string, content: string | Uint8Array) => {
    await page.evaluate(
      (name, bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      name,
      [...Buffer.from(content)],
    );
  };
  const name = '<img src=x onerror=alert(1)>.gltf';
  await drop(name, cube(red, 'parts/Cube%20data.bin'));
  await page.waitForSelector('#files .error', { visible: true });
  expect(await textOf(page, '#files .error')).toContain('not among the files dropped');
  expect([await textOf(page, '#files .name'), await page.$('aside img, #tiles img')]).toEqual([name, null]);

  await drop('cube data.bin', cubeBuffer());
  await eventually(async () => expect(await tileColors(page)).toEqual(Array(6).fill(red)));
  const at = await folderWith({ 'g.gltf': cube(green) });
  await ((await page.$('#picker')) as ElementHandle<HTMLInputElement>).uploadFile(at('g.gltf'));
  await eventually(async () => expect(await tileColors(page)).toEqual([red, green, red, green, red, green]));
  await page.click('#files li button');
  expect(await tileColors(page)).toEqual(Array(6).fill(green));
});

test('moves a robot by its sliders, stands it on either axis, and saves the picture', async () => {
  const at = await folderWith({
    'arm/r.gltf': cube(red),
    'arm/g.gltf': cube(green),
    'arm/arm.urdf': `<robot name="arm">
      <link name="base"><visual><geometry><mesh filename="r.gltf"/></geometry></visual></link>
      <link name="tip"><visual><geometry><mesh filename="package://arm/g.gltf"/></geometry></visual></link>
      <joint name="rail" type="prismatic"><parent link="base"/><child link="tip"/><origin xyz="0 0 2"/>
        <limit lower="-1" upper="1"/></joint></robot>`,
  });
  const page = await open([at('arm')], 'shading=flat&antialias=false&enlarged=0');
  expect(patch(await picture(page), green).x).toBeCloseTo(0.5, 1);
  await page.focus('#joints input');
  await page.keyboard.press('End');
  expect(await textOf(page, '#joints')).toBe('rail1.000 m');
  expect(patch(await picture(page), green).x).toBeGreaterThan(0.6);
  await page.click('#reset-joints');
  // With Y up, the tip lies along +Z, which runs to the camera's left.
  await page.select('[name="up"]', 'y');
  const shot = await picture(page);
  expect(patch(shot, green).x).toBeLessThan(0.42);

  await (await page.createCDPSession()).send('Page.setDownloadBehavior', { behavior: 'allow', downloadPath: at() });
  await page.click('#save');
  await eventually(async () =>
    expect(patch(await readPng(at('arm-color.png')), green).count).toBe(patch(shot, green).count),
  );
  expect(page.errors).toEqual([]);
});

test("cuts a dataset's ceiling away, offers its scenes, and looks round inside through a lens", async () => {
  const at = await folderWith(houseDataset());
  const page = await open([at(CONFIG)], 'shading=flat&antialias=false&enlarged=0');
  const white = [255, 255, 255];
  const seen = (shot: Picture) => [red, green, white].map((color) => patch(shot, color).count > 0);
  expect(seen(await picture(page))).toEqual([false, true, true]);
  await page.select('#files select', 'room');
  await eventually(async () => expect(await textOf(page, '#files .summary')).toBe('0 objects'));
  expect(middle(await picture(page))).toEqual(green);

  await page.select('[name="lens"]', 'equirectangular');
  const panorama = await picture(page);
  const column = (x: number) => [0.2, 0.5, 0.9].map((y) => pixelAt(panorama, x * panorama.width, y * panorama.height));
  expect([column(0.02), column(0.5)]).toEqual(Array(2).fill([red, blue, green]));
  expect(page.errors).toEqual([]);
});

test('says why when there is no WebGPU', async () => {
  const page = await open([]);
  await page.evaluateOnNewDocument('delete Navigator.prototype.gpu');
  await page.reload();
  await page.waitForSelector('#failure', { visible: true });
  expect(await textOf(page, '#failure')).toContain('WebGPU');
});

describeShared("other people's files", () => {
  test('Draco and Basis load under the content security policy, and a recording without its models plays', async () => {
    const models = ['BoxDraco/BoxDraco.gltf', 'agi-ktx2/0.glb', 'Unicode/Unicode ❤♻ Test.gltf'];
    const at = await folderWith({ 'run.json': recordingOf('absent.glb') });
    const page = await open([...models.map((path) => sharedPath('models', path)), at('run.json')]);
    await picture(page);
    expect(await page.$$eval('#files .error', (found) => found.map((error) => error.textContent).join(''))).toBe('');
    expect(await textOf(page, '#files')).toMatch(/12 triangles.*texture.*texture.*5 keyframes1 warning/s);
  });
});
