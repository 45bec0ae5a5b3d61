import { dirname } from 'node:path';
import { type Api, POWER } from '../../api/api.ts';
import type { Finding, Status } from '../../api/status.ts';
import { within } from '../../base/clock.ts';
import { RequestError } from '../../base/errors.ts';
import { packageVersion } from '../../base/package-root.ts';
import { byCharacter } from '../../base/values.ts';
import type { Cameras } from '../../cameras/index.ts';
import type { Setup } from '../../config/load.ts';
import type { Running } from '../../config/running/choose.ts';
import type { Editor, EditorOptions } from '../../editor/editor.ts';
import type { Events } from '../../events/events.ts';
import type { createSenders } from '../../input/network-keys.ts';
import type { Media } from '../../kodi/player/media.ts';
import { formatProblem } from '../../parsing/problem.ts';
import { validate } from '../../parsing/schema.ts';
import { unknownName } from '../../parsing/suggest.ts';
import { parseYaml } from '../../parsing/yaml-file.ts';
import type { Outputs } from '../../steps/outputs.ts';
import type { Runner } from '../../steps/runner.ts';
import { stepsSchema } from '../../steps/step.ts';
import { hostError } from '../../toasts/pictures/load.ts';
import type { ToastPipeline } from '../../toasts/pipeline.ts';
import type { Devices } from '../devices.ts';
import type { HistoryKeeper } from '../history.ts';
import type { Kodis } from '../kodis.ts';
import type { Shared } from '../parts.ts';
import type { Sharing } from '../sharing/index.ts';
import { loadArtwork } from './artwork.ts';
import type { createSettingsApi } from './settings.ts';

/** An event's caller waits this long for its steps, and for up to TOAST_WAIT for those that lead to a toast. */
const STEPS_WAIT = 500;
const TOAST_WAIT = 5000;
/** An examination asks every camera and Kodi, so its findings serve all who ask within this time, if nothing changes. */
const FINDINGS_FOR = 5000;
const MAX_PROBLEMS = 20;

/** The doorbell's camera, which callers may set in the add-on. */
export interface Camera {
  state(): Status['camera'];
  /** An empty address removes it. Resolves once the next ring would show it. */
  set(url: string): Promise<void>;
}

export interface Host {
  camera?: Camera | undefined;
  /** A caller has given the token. */
  onAdmitted?: (() => void) | undefined;
  /** Rejects if the editor's keymap, as it is now, is not in force afterwards. */
  reloadKeys(): Promise<void>;
  /** Of the last time that the config was read. */
  config(): Pick<Running, 'runs' | 'problems'>;
  examine(setup: Setup, status: Status, cameras: Cameras): Promise<Finding[]>;
  report(findings: Finding[], status: Status): string;
}

export interface ApiOptions {
  events: Events;
  kodis: Kodis;
  toasts: ToastPipeline;
  cameras: Cameras;
  devices(): Devices;
  senders: ReturnType<typeof createSenders>;
  notify: Outputs['notify'];
  sharing: Sharing;
  history: HistoryKeeper;
  runner: Runner;
  nextKey: EditorOptions['nextKey'];
  guessesHolds: EditorOptions['guessesHolds'];
  hasCecAdapter(): boolean;
  chainIn: Api['chainIn'];
  /** What only the command that runs the bridge can do. */
  host: Host;
  dryRun: ((origin: string, steps: string) => void) | undefined;
}

/** Joins what callers may ask to the parts that do it. */
export function createApi(shared: Shared, options: ApiOptions): Api & { stop(): Promise<void> } {
  const { clock, monitor, setup } = shared;
  const { events, kodis, toasts, senders, notify, dryRun, sharing, history, runner, nextKey, host } = options;
  const startedAt = clock.now();
  let editor: Editor | undefined;
  let settings: ReturnType<typeof createSettingsApi> | undefined;
  /** `steps` are those of the config that was examined, as each load makes new ones. */
  let examined: { findings: Promise<Finding[]>; steps: unknown; links: string } | undefined;

  /** For the steps that the bridge itself offers. A caller has only picked them from its lists. */
  async function run(typed: string, kodi: string | undefined): Promise<void> {
    const steps = validate(
      stepsSchema({ ...setup.names, folder: dirname(setup.file ?? '.'), warn() {} }),
      parseYaml(typed, '', setup.asWritten.variables).value,
    );
    if (steps.issues) throw new RequestError(400, String(steps.issues[0]?.message));
    let failure: string | undefined;
    const onFailure = (why: string) => {
      failure = why;
    };
    const running = runner.run(steps.value, { origin: 'the page', kodi, onFailure });
    if (running) await within(clock, STEPS_WAIT, running, undefined);
    if (failure !== undefined) throw new RequestError(502, `that did not work: ${failure}`);
  }

  function onlyLooking(media: Media, tell: NonNullable<typeof dryRun>): Media {
    const skip = (what: string) => async () => tell('a caller', what);
    return {
      ...media,
      add: skip('add a song'),
      skipTo: skip('skip'),
      remove: skip('remove a song'),
      type: () => skip('type')().then(() => ({ keyboard_open: false })),
      seek: skip('seek'),
      setVolume: skip('set the volume'),
      setAudio: skip('choose the audio track'),
      setSubtitles: skip('choose the subtitles'),
    };
  }

  const ifWritable = (path: string | undefined) => ((setup.http || undefined)?.token && !dryRun ? path : undefined);
  const editorPath = () => ifWritable(setup.editor);
  const cameraState = () => (editorPath() !== undefined && host.camera?.state()) || null;

  const api: Api = {
    kodis: () => setup.kodis.map(({ name }) => name),
    chainIn: options.chainIn,
    shareOf: (event) => events.find(event) ?? '',
    tokenOf: (event) => setup.events[events.find(event) ?? '']?.token,
    async event(typed, data, chain) {
      const name = events.find(typed);
      if (name === undefined)
        throw new RequestError(404, unknownName('event', typed.slice(0, 100), Object.keys(setup.events)));
      const { outcome, running } = events.call(name, data, chain);
      const stored = running?.toasts?.then(toasts.stored);
      await Promise.all([
        running?.all && within(clock, STEPS_WAIT, running.all, undefined),
        stored && within(clock, TOAST_WAIT, stored, undefined),
      ]);
      return outcome;
    },
    async notify({ toast, pictureError }, from) {
      const error = pictureError ?? hostError(toast?.picture, setup.pictures.hosts);
      if (!toast || (error && !toast.title && !toast.message)) throw error;
      await notify({
        ...toast,
        sender: `caller ${from}`,
        ...(error && { picture: undefined, pictureRefusal: error.message }),
      });
      return error && new RequestError(error.status, `${error.message}. The text shows without the picture`);
    },
    dismiss: toasts.dismiss,
    key: (transport, request) =>
      senders.senderFor(transport, request.kodi ?? setup.kodis[0].name, request.from).hear(request),
    media(name = setup.kodis[0].name) {
      const media = kodis.media(name);
      if (!media || !kodis.find(name)?.session) throw new RequestError(503, `Kodi "${name}" is not connected`);
      return dryRun ? onlyLooking(media, dryRun) : media;
    },
    async power(what, kodi) {
      const through = what.startsWith('tv-') && options.hasCecAdapter() ? 'adapter' : 'kodi';
      await run(POWER[what], kodi);
      return through;
    },
    answerHandover(isAllowed) {
      if (!sharing.isAsking()) throw new RequestError(409, 'Kodi is not asking about its remote');
      sharing.answer(isAllowed);
    },
    async artwork(name = setup.kodis[0].name) {
      const [kodi, artwork] = [kodis.find(name), await api.media(name).artwork()];
      return kodi && artwork ? loadArtwork(kodi, artwork, toasts.loadPicture) : undefined;
    },
    async editor() {
      const path = editorPath();
      if (path === undefined)
        throw new RequestError(
          403,
          'editing keys is off. To turn it on, give the config an http.token, and the line `editor: phone-keymap.yaml`',
        );
      const { createEditor } = await import('../../editor/editor.ts');
      if (editor?.path !== path)
        editor = createEditor({
          path,
          setup,
          nextKey,
          isShared: sharing.isShared,
          guessesHolds: options.guessesHolds,
          run,
          reload: host.reloadKeys,
        });
      return editor;
    },
    async settings() {
      const path = ifWritable(setup.settings);
      if (path === undefined)
        throw new RequestError(
          403,
          'setting up from the page is off. To turn it on, run `kodi-bridge init` as you did at first. If that does not offer it, give the config an http.token, and the line `settings: phone-settings.yaml`',
        );
      const { createSettingsApi } = await import('./settings.ts');
      if (settings?.path !== path) {
        void settings?.stop();
        const { cameras, devices } = options;
        settings = createSettingsApi(shared, {
          path,
          cameras,
          devices,
          nextKey,
          run: (steps) => run(steps, undefined),
          reload: host.reloadKeys,
        });
      }
      return settings;
    },
    async setCamera(url) {
      if (!cameraState())
        throw new RequestError(
          403,
          'the page sets the camera only in the add-on, and only if the config has `editor` and a doorbell with DOORBELL_PICTURE',
        );
      await host.camera?.set(url);
    },
    history,
    health() {
      const links = monitor
        .links()
        .map(({ state }) => state)
        .join();
      if (examined?.steps === setup.steps && examined.links === links) return examined.findings;
      const forget = () =>
        clock.after(FINDINGS_FOR, () => {
          if (examined?.findings === findings) examined = undefined;
        });
      const findings: Promise<Finding[]> = host.examine(setup, api.status(), options.cameras).finally(forget);
      examined = { findings, steps: setup.steps, links };
      return findings;
    },
    report: async () => host.report(await api.health(), api.status()),
    status: () => ({
      version: packageVersion(),
      uptime_seconds: Math.round((clock.now() - startedAt) / 1000),
      links: monitor.links(),
      kodis: setup.kodis.map(({ name, rpc_port }) => ({
        name,
        rpc: rpc_port !== false,
        online: rpc_port === false ? null : kodis.find(name)?.session !== undefined,
        toasts_waiting: toasts.waiting(name),
      })),
      events: Object.entries(setup.events).map(([name, { show }]) => ({
        name,
        label: show === true ? name : show || null,
      })),
      config: host.config().runs,
      problems: host
        .config()
        .problems.toSorted((a, b) => byCharacter(a.severity, b.severity))
        .slice(0, MAX_PROBLEMS)
        .map((problem) => ({ severity: problem.severity, text: formatProblem(problem) })),
      camera: cameraState(),
      can_set_up: ifWritable(setup.settings) !== undefined,
      handed_over: sharing.handedOver(),
      asks_for_remote: sharing.isAsking(),
      state: Object.fromEntries(monitor.state),
      counts: { ...monitor.counts },
    }),
    listen: monitor.listen,
  };
  return { ...api, stop: async () => settings?.stop() };
}
