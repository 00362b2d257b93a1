import { makeConfig } from '@lingui/conf';
import config from '../../lingui.config.js';
import { root } from '../workspace.js';

/** With Lingui's defaults, and the same in whichever folder a build runs. */
export const linguiConfig = makeConfig({ ...config, rootDir: root });
