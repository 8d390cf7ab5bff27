import { useBrowser } from '../support/browser.js';
import { describeShared } from '../support/shared.js';
import { testReferenceCasesIn } from './in-browser.js';

describeShared('reference pictures in Chromium', () => testReferenceCasesIn(useBrowser()));
