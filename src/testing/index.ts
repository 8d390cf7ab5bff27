export { assertImageMatches, type ImageLimits } from './assert-image-matches.js';
export { type AdapterKind, chromeFlags, firefoxPreferences } from './browser-settings.js';
export { captureFrame } from './capture-frame.js';
export { compareImages, type ImageComparison } from './compare-images.js';
export { launchBrowser } from './launch-browser.js';
export type { BrowserPage } from './page-blob.js';
export { type Picture, tile } from './picture.js';
