// The routes that tell how the bridge is doing.

import type { Desk } from '../events/requests.ts';
import { metrics } from './metrics.ts';
import type { Route } from './route.ts';

export function reportRoutes(desk: Desk): Route[] {
  return [
    {
      methods: ['GET'],
      path: '/api/status',
      summary: 'Every link, the state of each Kodi and of the CEC bus, the events, and counters.',
      handle: () => ({ json: desk.status() }),
    },
    {
      methods: ['GET'],
      path: '/healthz',
      summary: 'Answers 200 while the bridge runs. A Kodi that is off is no fault of the bridge.',
      open: true,
      handle: () => ({ json: { status: 'ok' } }),
    },
    {
      methods: ['GET'],
      path: '/metrics',
      summary: 'Counters and gauges for Prometheus.',
      produces: 'text/plain',
      handle: () => ({ type: 'text/plain; version=0.0.4; charset=utf-8', body: metrics(desk.status()) }),
    },
  ];
}
