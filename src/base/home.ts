import { homedir } from 'node:os';
import { attempt } from './errors.ts';

/** A user that systemd makes up has no home, and Node then throws. */
export const homeOf = (env: { HOME?: string | undefined } = process.env) => env.HOME || (attempt(homedir) ?? '/');
