import { drawCases } from './draw-cases.js';

const [entry, ownDevice] = Deno.args;
const { createRenderer } = await import(entry);
const options = ownDevice ? { device: await (await navigator.gpu.requestAdapter()).requestDevice() } : {};
console.log(JSON.stringify(await drawCases(createRenderer, (path) => new URL(path, import.meta.url), options)));
