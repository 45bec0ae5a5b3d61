import { readFile } from 'node:fs/promises';
import type { Clock } from '../base/clock.ts';
import type { Log } from '../base/log.ts';
import { shippedFile } from '../base/package-root.ts';
import type { Desk } from '../events/requests.ts';
import { activityRoute } from './activity.ts';
import { mediaRoutes } from './media.ts';
import { openApi } from './openapi.ts';
import { reportRoutes } from './reports.ts';
import type { Route } from './route.ts';
import { triggerRoutes } from './triggers.ts';

/** The page holds no secret, and must load before it can ask for the token. */
const file = (path: string, name: string, type: string, summary: string): Route => ({
  methods: ['GET'],
  path,
  summary,
  open: true,
  produces: type,
  handle: async () => ({ type: `${type}; charset=utf-8`, body: await readFile(shippedFile(`dist/page/${name}`)) }),
});

export function routesFor(desk: Desk, clock: Clock, log: Log): Route[] {
  const described: Route[] = [
    ...triggerRoutes(desk),
    ...mediaRoutes(desk),
    ...reportRoutes(desk),
    activityRoute(desk, clock, log),
    {
      methods: ['GET'],
      path: '/api/openapi.json',
      summary: 'This description.',
      open: true,
      handle: () => ({ json: openApi(described) }),
    },
    file('/', 'index.html', 'text/html', 'The remote and the monitor.'),
  ];
  return [
    ...described,
    file('/page.js', 'page.js', 'text/javascript', 'Its script.'),
    file('/page.css', 'page.css', 'text/css', 'Its style.'),
  ];
}
