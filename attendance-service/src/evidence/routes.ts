import type { Route } from '@muster/service-kit/http';
import type { Context } from '../context.ts';
import { recipientRoutes } from './recipient-routes.ts';
import { sealRoutes } from './seal-routes.ts';
import { verificationRoutes } from './verification-routes.ts';
import type { Periods } from './verify-seals.ts';

export const evidenceRoutes = (context: Context, periods: Periods): Route[] => [
  ...verificationRoutes(context, periods),
  ...sealRoutes(context),
  ...recipientRoutes(context),
];
