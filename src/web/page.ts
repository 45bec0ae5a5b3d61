import type { Status } from '../api/status.ts';
import { chosenKodi, get } from './api.ts';
import { byId, fill, notice } from './dom.ts';
import { followActivity, showLinks } from './monitor.ts';
import { refreshPlaying, startPlaying } from './playing.ts';
import { showReference } from './reference.ts';
import { showEvents, startRemote } from './remote.ts';

const REFRESH_EVERY = 2000;
const STORED_KODI = 'kodi-bridge kodi';
const picker = byId<HTMLSelectElement>('kodi');
let refreshing = false;

async function refresh(): Promise<void> {
  if (refreshing || document.hidden) return;
  refreshing = true;
  try {
    const { kodis, links, events } = await get<Status>('api/status');
    const options = kodis.map(({ name, online }) => ({ name, text: online === false ? `${name} (off)` : name }));
    fill(
      picker,
      options,
      ({ name, text }) => new Option(text, name, false, name === localStorage.getItem(STORED_KODI)),
    );
    showLinks(links);
    showEvents(events);
    if (!byId('remote').hidden || !byId('music').hidden)
      await refreshPlaying(kodis.find(({ name }) => name === chosenKodi())?.online === true);
  } catch (error) {
    notice(error);
  } finally {
    refreshing = false;
  }
}

function showPage(): void {
  const tabs = [...document.querySelectorAll<HTMLAnchorElement>('nav a')];
  const current = tabs.find(({ hash }) => hash === location.hash) ?? tabs[0];
  for (const tab of tabs) {
    tab.ariaCurrent = tab === current ? 'page' : null;
    byId(tab.hash.slice(1)).hidden = tab !== current;
  }
  scrollTo(0, 0);
  if (!byId('api').hidden) showReference().catch(notice);
  void refresh();
}

picker.addEventListener('change', () => {
  localStorage.setItem(STORED_KODI, picker.value);
  void refresh();
});
addEventListener('hashchange', showPage);
document.addEventListener('visibilitychange', refresh);
setInterval(refresh, REFRESH_EVERY);
startRemote();
startPlaying();
showPage();
void followActivity(refresh);
