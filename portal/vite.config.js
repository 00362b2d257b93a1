import { reactRouter } from '@react-router/dev/vite';
import tailwindcss from '@tailwindcss/vite';
import { defineConfig } from 'vite';
import { browserCatalogues } from '../scripts/messages/browser-catalogues.js';
import { viteMacros } from '../scripts/messages/macros.js';

const HOME = ['entry.client.tsx', 'root.tsx', 'shell/shell.tsx', 'routes/home.tsx'];

export default defineConfig({
  plugins: [viteMacros, tailwindcss(), reactRouter(), browserCatalogues(HOME)],
  build: { reportCompressedSize: false },
});
