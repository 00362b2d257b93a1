export interface Punch {
  at: string;
  source: 'self' | 'attested' | 'import' | 'approval';
  presence: 'network' | 'qr' | 'attested' | null;
  address: string | null;
  userAgent: string | null;
  remarks: string | null;
  acr: string | null;
  authTime: number | null;
}

export interface Times {
  inAt: string;
  outAt: string | null;
  breaks: { start: string; end: string | null }[];
}

/** From a check-in to its check-out. */
export interface Interval extends Times {
  id: string;
  personId: string;
  personName: string;
  employeeNumber: string | null;
  site: string | null;
  timeZone: string;
  date: string;
  minutes: number | null;
  state: 'open' | 'closed' | 'abandoned' | 'removed';
  corrected: boolean;
  attested: boolean;
  imported: boolean;
  in: Punch | null;
  out: Punch | null;
}

export const PUNCH_KINDS = {
  in: 'Check-in',
  out: 'Check-out',
  break_start: 'Start of a break',
  break_end: 'End of a break',
};

export const LEVELS: Record<string, string> = {
  'urn:muster:acr:password': 'Password',
  'urn:muster:acr:email': 'Mailed code',
  'urn:muster:acr:otp': 'Authenticator',
  'urn:muster:acr:passkey': 'Passkey',
};

/** The person's own proof. A punch that someone else recorded has none. */
export const proofOf = (punch: Punch | null): string =>
  (punch?.source === 'self' && LEVELS[punch.acr ?? '']) || 'None';

export const labelsOf = ({ corrected, attested, imported }: Interval): string[] =>
  Object.entries({ Corrected: corrected, Attested: attested, Imported: imported })
    .filter(([, applies]) => applies)
    .map(([label]) => label);

/** The zone to show times in. For someone with no site that is the viewer's, rather than UTC. */
export function zoneOf({
  site,
  timeZone,
}: Pick<Interval, 'site' | 'timeZone'>): string | undefined {
  return site ? timeZone : undefined;
}

/** The site's day, or without a site an instant of the viewer's. */
export const dayOf = ({ site, date, inAt }: Interval): string => (site ? date : inAt);
