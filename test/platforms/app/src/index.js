import { createRenderer } from 'manyview';
import { drawCases } from '../draw-cases.js';

window.pictures = drawCases(createRenderer, (path) => `/${path}`);
