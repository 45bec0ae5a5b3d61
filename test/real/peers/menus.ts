import { eventually } from '../../support/running.ts';

const [ADDON_BROWSER, SYSTEM_SETTINGS, YES_NO, FILE_BROWSER] = [10040, 10016, 10100, 10126];

/** Works Kodi's menus as a remote does. `presses` has what each OK or Back was for; the arrows are not counted. */
export function menusOf(kodi) {
  const presses = [];
  const label = async () => (await kodi.gui()).currentcontrol.label;
  async function reaches(...windows) {
    await eventually(async () => windows.includes(await kodi.window()), 40_000);
    await kodi.frames(10);
    return kodi.window();
  }
  async function press(input = 'Select') {
    presses.push(input === 'Select' ? (await label()).replace(/^\[(.*)\]$/, '$1') : input);
    await kodi.call(`Input.${input}`);
    await kodi.frames(10);
  }
  const moveTo = (pattern, arrow) =>
    eventually(async () => {
      if (pattern.test(await label())) return true;
      await kodi.call(`Input.${arrow}`);
      await kodi.frames(3);
      return false;
    }, 40_000);
  const choose = (pattern, arrow = 'Down') => moveTo(pattern, arrow).then(() => press());
  async function answer(pattern) {
    await reaches(YES_NO);
    if (!pattern.test(await label())) await kodi.call('Input.Left').then(() => kodi.frames(3));
    await choose(pattern, 'Right');
  }

  return {
    presses,
    press,
    choose,
    /** From the home screen of a Kodi that has no add-ons yet. */
    async openAddonBrowser() {
      await moveTo(/^Add-ons$/, 'Down');
      await choose(/add-on browser/, 'Right');
      await reaches(ADDON_BROWSER);
    },
    /** From the add-on browser, by Kodi's own prompt, and back there. */
    async allowUnknownSources() {
      await choose(/Install from zip/);
      await answer(/Settings/);
      await reaches(SYSTEM_SETTINGS);
      await choose(/Unknown sources/);
      await answer(/Yes/);
      await reaches(SYSTEM_SETTINGS);
      await press('Back');
      await reaches(ADDON_BROWSER);
    },
    async installFromZip(source, name) {
      await choose(/Install from zip/);
      // Kodi warns that add-ons from a zip get no updates.
      if ((await reaches(YES_NO, FILE_BROWSER)) === YES_NO) await answer(/Yes/);
      await reaches(FILE_BROWSER);
      await choose(source);
      await choose(name);
    },
  };
}
