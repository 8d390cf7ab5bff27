/// <reference types="@webgpu/types" preserve="true" />

export type * from './types/assets.js';
export type * from './types/basics.js';
export type * from './types/camera.js';
export type * from './types/files.js';
export type * from './types/renderer.js';
export type * from './types/scene.js';
export type * from './types/sensor.js';
