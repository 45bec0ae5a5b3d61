#!/usr/bin/env node
// dist/main.js: the command.
import { bundle } from './load.ts';

await bundle.exports.runCommand();
