import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { messageRules } from './scripts/messages/lint-rules.js';

export default defineConfig(
  globalIgnores(['**/{dist,build,generated,test-results,.react-router,.turbo,.muster}/']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['**/*.{test,spec}.{ts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'max-lines': ['error', { max: 300 }],
    },
  },
  {
    files: ['**/*.{test,spec}.{js,ts,tsx}'],
    rules: { 'max-lines': ['error', { max: 350 }] },
  },
  {
    files: ['**/*.tsx', '{portal/app,packages/ui/src}/**/*.ts'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  messageRules,
  {
    files: ['{portal,idp}/**/*.js'],
    languageOptions: { globals: globals.browser },
  },
  {
    // Playwright reads a fixture's dependencies from its first parameter, which may be `{}`.
    files: ['e2e/**'],
    rules: { 'no-empty-pattern': 'off' },
  },
);
