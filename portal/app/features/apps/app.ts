import type { Body, Identity, Item } from '@muster/api-client';

export type AppKind = App['kind'];

export type App = Item<Identity, '/apps'>;

export type AppChoices = Item<Identity, '/app-choices'>;
export type AppChanges = Body<Identity, '/apps/{id}', 'patch'>;

export const appPath = (id: string): string => `/apps/registered/${encodeURIComponent(id)}`;
