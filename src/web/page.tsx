import { render } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Status } from '../api/status.ts';
import { nameLabel } from '../editor/labels.ts';
import { get, takeTokenFromLink } from './api.ts';
import { Mistakes, RemoteQuestion } from './banners.tsx';
import { Health } from './health/index.tsx';
import { Reference } from './health/reference.tsx';
import { Keys } from './keys/index.tsx';
import { Login } from './login.tsx';
import { Recent } from './recent/index.tsx';
import { usePlayer } from './remote/player.ts';
import { Playing } from './remote/playing.tsx';
import { Power } from './remote/power.tsx';
import { Remote } from './remote/remote.tsx';
import { Setup } from './setup/index.tsx';
import { Notice } from './shared/notice.tsx';
import { usePolled } from './shared/polling.ts';
import { Tabs, tabLabel, useTab } from './tabs.tsx';

const STORED_KODI = 'kodi-bridge kodi';
const isFirstVisit = localStorage.length === 0;
const wide = matchMedia('(min-width: 60rem)');

function useChosenKodi(kodis: Status['kodis']) {
  const [name, setName] = useState(() => localStorage.getItem(STORED_KODI));
  const chosen = kodis.find((kodi) => kodi.name === name) ?? kodis[0];
  function choose(next: string): void {
    localStorage.setItem(STORED_KODI, next);
    setName(next);
  }
  const picker = kodis.length > 1 && (
    <select aria-label="Kodi" value={chosen?.name} onChange={(event) => choose(event.currentTarget.value)}>
      {kodis.map((kodi) => (
        <option value={kodi.name}>{nameLabel(kodi.name) + (kodi.online === false ? ' (off)' : '')}</option>
      ))}
    </select>
  );
  return { chosen, picker };
}

function Page() {
  const [status] = usePolled(() => get<Status>('api/status'));
  const { chosen, picker } = useChosenKodi(status?.kodis ?? []);
  const [isWide, setWide] = useState(wide.matches);
  const tab = useTab();
  // A wide screen has the remote beside every tab, and the remote's own tab shows what is playing.
  const [hasRemote, shown] = [isWide || tab === 'remote', isWide && tab === 'remote' ? 'playing' : tab];
  const player = usePlayer(chosen, hasRemote || tab === 'playing');

  useLayoutEffect(() => wide.addEventListener('change', () => setWide(wide.matches)), []);
  useLayoutEffect(() => {
    if (isFirstVisit && status?.can_set_up && !location.hash) location.replace('#setup');
  }, [!status]);

  return (
    <>
      <header>
        <h1>kodi-bridge</h1>
        {picker}
        <Power kodi={chosen} />
      </header>
      <Tabs current={tab} />
      <main>
        <Notice />
        <div hidden={shown === 'remote'}>
          {shown !== 'remote' && status?.asks_for_remote && <RemoteQuestion />}
          {status && (shown === 'recent' || shown === 'setup') && <Mistakes status={status} />}
          <section aria-label={tabLabel(shown)}>
            {shown === 'recent' && <Recent />}
            {shown === 'playing' && <Playing player={player} />}
            {shown === 'keys' && <Keys kodi={player.kodi} />}
            <div hidden={shown !== 'setup'}>{status && <Setup status={status} isShown={shown === 'setup'} />}</div>
            {shown === 'health' && status && <Health status={status} />}
            {shown === 'api' && <Reference />}
          </section>
        </div>
        {hasRemote && (
          <Remote player={player} events={status?.events ?? []} takesArrows={tab === 'remote' || tab === 'playing'} />
        )}
      </main>
      <Login />
    </>
  );
}

takeTokenFromLink();
render(<Page />, document.body);
