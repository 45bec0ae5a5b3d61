#!/usr/bin/env node
// dist/main.js: the command.
import type * as Bundle from './bundle.ts';
import { loadBundle } from './code-cache.ts';

await loadBundle<typeof Bundle>(`${import.meta.dirname}/bridge.js`).exports.runCommand();
