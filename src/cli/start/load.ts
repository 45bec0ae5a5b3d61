// What the three programs in dist/ share.
import type * as Bundle from './bundle.ts';
import { loadBundle } from './code-cache.ts';

export const bundle = loadBundle<typeof Bundle>(`${import.meta.dirname}/bridge.js`);
