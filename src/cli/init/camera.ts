// Asks for the doorbell's camera, and tries it.
import { systemClock } from '../../base/clock.ts';
import { cause } from '../../base/errors.ts';
import { redact } from '../../base/log.ts';
import { envFileOf, withEnvFile } from '../../config/env-file.ts';
import { isSamplePicture, saveSecrets } from '../../config/starter.ts';
import { parsed } from '../../parsing/schema.ts';
import { parsePicture } from '../../steps/picture-template.ts';
import { createPictureLoader } from '../../toasts/pictures/load.ts';
import { cameraUrl } from '../shared/camera-url.ts';
import { flagValue } from '../shared/config.ts';
import type { Questions } from '../shared/questions.ts';
import { print } from '../shared/terminal.ts';

const QUESTION = "The address of your doorbell camera's picture, or Enter for none:";
const SETTINGS = { hosts: [], self_signed: [], timeout: 8000 };

const schema = parsed('a URL', cameraUrl);

export const cameraFlag = (typed: string | undefined) => flagValue('camera', schema, typed);

async function givesPicture(url: string): Promise<boolean> {
  const load = createPictureLoader(systemClock, () => SETTINGS, undefined);
  const why = await load(parsePicture(url, String)).then(() => undefined, cause);
  print(why === undefined ? 'The camera gives a picture.' : redact(`The camera gives no picture: ${why}.`));
  return why === undefined;
}

/** One that fails is taken if it came as a flag, or is typed twice: the camera may only be off. */
export async function chooseCamera(questions: Questions, given: string | undefined): Promise<string | undefined> {
  if (given !== undefined) return givesPicture(given).then(() => given);
  for (let failed: string | undefined; ; ) {
    const url = await questions.askFor(QUESTION, schema);
    if (url === undefined || url === failed || (await givesPicture(url))) return url;
    failed = url;
    print('To keep that address anyway, type it again.');
  }
}

/** A package brings its config along, with a drawing where the camera will be. */
export const lacksCamera = (config: string) =>
  process.env.DOORBELL_PICTURE === undefined &&
  isSamplePicture(withEnvFile(config, {}, undefined).env.DOORBELL_PICTURE ?? '');

export function saveCamera(config: string, url: string): void {
  try {
    saveSecrets(config, { DOORBELL_PICTURE: url }, { replace: true });
  } catch (error) {
    throw new Error(`cannot write ${envFileOf(config)}: ${cause(error)}. Try again with sudo.`);
  }
  print(`Saved it in ${envFileOf(config)}, as DOORBELL_PICTURE.`);
}
