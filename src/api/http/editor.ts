// The routes by which the page changes the setup: its keymap, and the add-on's camera.
import type { ServerResponse } from 'node:http';
import type { Clock } from '../../base/clock.ts';
import { RequestError } from '../../base/errors.ts';
import type { Editor } from '../../editor/editor.ts';
import type { Api } from '../api.ts';
import { kodiFrom } from '../requests.ts';
import { abortedOnClose, type Route } from './route.ts';
import { accepted } from './triggers.ts';

/** A phone that has gone without closing the page can take one key at most, and only for this long. */
const LISTEN_FOR = 30_000;
const STEP = 'The `step` of one of the choices.';

export function editorRoutes(api: Api, clock: Clock): Route[] {
  async function listen(editor: Editor, isForLesson: boolean, response: ServerResponse): Promise<void> {
    const ending = abortedOnClose(response);
    const timer = clock.after(LISTEN_FOR, () => ending.abort());
    const listening = editor.listen(ending.signal, isForLesson);
    // The headers tell the page that it may ask for the key now.
    response.writeHead(200, { 'content-type': 'application/json' }).flushHeaders();
    response.end(`${JSON.stringify((await listening.finally(timer.cancel)) ?? null)}\n`);
  }

  const post = { methods: ['POST'], trigger: true, status: 200, refusals: [409, 502, 503] } as const;
  const changing =
    (work: (editor: Editor, data: Record<string, unknown>) => Promise<void>): Route['handle'] =>
    async ({ data }) => {
      const editor = await api.editor();
      await work(editor, data);
      return { json: { can_undo: editor.canUndo() } };
    };
  return [
    {
      methods: ['GET'],
      path: '/api/editor',
      summary: 'What a key can be bound to. All routes of the editor need `editor` and a token in the config.',
      handle: async () => ({ json: (await api.editor()).view() }),
    },
    {
      methods: ['GET'],
      path: '/api/editor/key',
      summary: 'What a key does now, and why.',
      fields: { key: 'Its name.', remote: 'The remote. The default is the one that last sent it to the page.' },
      handle: async ({ data }) => ({
        json: (await api.editor()).explain(String(data.key).slice(0, 128), String(data.remote ?? '').slice(0, 256)),
      }),
    },
    {
      ...post,
      path: '/api/editor/listen',
      summary: 'Waits up to 30 s for a key of any remote, which then does not act. Gives what it does, or null.',
      fields: { lesson: 'With true, the key is the answer to what the lesson asks.' },
      async handle({ data }) {
        const editor = await api.editor();
        return { stream: (response) => void listen(editor, data.lesson === true, response) };
      },
    },
    {
      methods: ['GET'],
      path: '/api/editor/lesson',
      summary: 'How far the learning of a whole remote has come. `lesson` is null while none is being learnt.',
      handle: async () => ({ json: { lesson: (await api.editor()).lesson.view() } }),
    },
    {
      ...post,
      path: '/api/editor/learn',
      summary: 'Starts, steers or ends the learning of a whole remote, and gives the lesson.',
      fields: { do: 'One of start, skip, redo, save, cancel.', answer: 'For redo: which one, counted from 0.' },
      async handle({ data }) {
        const { lesson } = await api.editor();
        await lesson.move(data.do, data.answer);
        return { json: { lesson: lesson.view() } };
      },
    },
    {
      ...post,
      status: 202,
      path: '/api/handover',
      summary: 'Answers the add-on\'s question "Let kodi-bridge read the remote?", for as long as that is open.',
      fields: { allow: 'true or false.' },
      handle({ data }) {
        if (typeof data.allow !== 'boolean') throw new RequestError(400, 'allow: expected true or false');
        api.answerHandover(data.allow);
        return accepted();
      },
    },
    {
      ...post,
      path: '/api/editor/try',
      summary: 'Runs one of the choices.',
      fields: { step: STEP, kodi: 'The Kodi. The default is the first.' },
      handle: changing((editor, data) => editor.try(data.step, kodiFrom(data, api.kodis()))),
    },
    {
      ...post,
      path: '/api/editor/save',
      summary: "Changes the editor's keymap.",
      fields: {
        changes: 'A list, each with `key`, `gesture`, `window` and `step`. A step of null removes the gesture.',
      },
      handle: changing((editor, data) => editor.save(data.changes)),
    },
    {
      ...post,
      path: '/api/editor/undo',
      summary: 'Takes the last save back.',
      handle: changing((editor) => editor.undo()),
    },
    {
      ...post,
      path: '/api/camera',
      summary:
        "Sets the doorbell's camera as DOORBELL_PICTURE in the file of secrets, if the bridge runs in the add-on.",
      fields: { url: "The address of the camera's picture. An empty one removes the camera." },
      async handle({ data }) {
        if (typeof data.url !== 'string') throw new RequestError(400, "url: give the address of the camera's picture");
        await api.setCamera(data.url.trim());
        return { json: { camera: api.status().camera } };
      },
    },
  ];
}
