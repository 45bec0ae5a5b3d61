import type { Desk } from '../events/requests.ts';
import { reportRoutes } from './reports.ts';
import type { Route } from './route.ts';
import { triggerRoutes } from './triggers.ts';

export const routesFor = (desk: Desk): Route[] => [...triggerRoutes(desk), ...reportRoutes(desk)];
