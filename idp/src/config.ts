import { loadSettings, type Settings } from '@muster/service-kit/config';

export function readSettings(): Settings {
  return loadSettings(process.env, 'idp');
}
