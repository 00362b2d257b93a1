// ESLint's rules for messages. On a server, the type `Message` keeps bare strings out.
import lingui from 'eslint-plugin-lingui';

const SOURCE = ['{idp,attendance-service,portal,packages}/**/*.{ts,tsx}'];
const PAGES = [
  'portal/app/**/*.{ts,tsx}',
  'packages/ui/src/**/*.{ts,tsx}',
  'idp/{src/**/*.tsx,src/**/browser.ts,browser/*.ts}',
];
const TESTS = ['**/*.test.*', '**/test/**'];

const NOT_PROSE = [
  // One word, unless it is written like the start of a sentence.
  '^(?![A-Z][a-z]+[.:…!?]?$)\\S*$',
  // No word at all.
  '^(?!.*[A-Za-z]{2})',
  // Classes, media types and the like: no capital, no full stop at the end, and a mark inside a word.
  '^(?=.*[a-z\\d][-:/=][a-z\\d[(])[^A-Z]*[^A-Z.]$',
  // The path of a drawing, markup, and the scheme of a header.
  '^[Mm][\\d.-]',
  '^<(!doctype|link|script)',
  '^(Basic|Bearer) *$',
  // Names, and the keys of a keyboard.
  '^[ ·]*Muster$',
  '^(Escape|Enter|Tab|Offset)$',
];

const SHOWN = '/^(alt|aria-label|caption|description|hint|label|placeholder|title)$/';
const WORD = '/[A-Za-z]{2}/';
const outsideMessages = ':not(JSXElement[openingElement.name.name=/^(Trans|code)$/] *)';
const bare = (/** @type {string} */ selector) => ({
  selector: selector + outsideMessages,
  message: 'A bare string in a page: see "Write a message" in docs/languages.md.',
});

/** @type {import('eslint').Linter.Config[]} */
export const messageRules = [
  {
    files: SOURCE,
    ignores: TESTS,
    plugins: {
      lingui: /** @type {import('eslint').ESLint.Plugin} */ (/** @type {unknown} */ (lingui)),
    },
    rules: {
      'lingui/no-single-tag-to-translate': 'error',
      'lingui/no-trans-inside-trans': 'error',
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['@lingui/*/macro', '@lingui/macro'],
              message: 'Use @muster/i18n/macro: a bare `t` has one language for every request.',
            },
          ],
        },
      ],
    },
  },
  {
    files: PAGES,
    ignores: TESTS,
    rules: {
      'lingui/no-unlocalized-strings': [
        'error',
        {
          ignore: NOT_PROSE,
          ignoreNames: ['className', 'd', 'rel', 'content', 'autoComplete', 'accept'],
          ignoreFunctions: [
            'Error',
            'RegExp',
            '*.log.*',
            '*.querySelector',
            '*.querySelectorAll',
            '*.closest',
            '*.headers.*',
            'verbatim',
          ],
        },
      ],
      'no-restricted-syntax': [
        'error',
        bare(`JSXText[value=${WORD}][value!=/^[\\s·]*Muster\\s*$/]`),
        bare(`JSXAttribute[name.name=${SHOWN}] > Literal[value=/^[a-z ]{2,}$/]`),
        bare(`JSXElement > JSXExpressionContainer > Literal[value=${WORD}]`),
        bare(
          `JSXElement > JSXExpressionContainer > :matches(ConditionalExpression, LogicalExpression) > Literal[value=${WORD}]`,
        ),
      ],
    },
  },
];
