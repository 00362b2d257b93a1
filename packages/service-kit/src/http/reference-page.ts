import { html, type Html } from '../html/index.ts';
import type { OpenApiDocument } from './openapi.ts';

type Content = Record<string, { schema?: object }>;

interface Operation {
  summary: string;
  description: string;
  tags: string[];
  parameters?: { name: string; in: string; required?: boolean; description?: string }[];
  requestBody?: { content: Content };
  responses: Record<string, { description: string; content?: Content }>;
}

export const REFERENCE_STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
main { max-width: 56rem; margin: 0 auto; padding: 1rem }
details { border-top: 1px solid #8886; padding: 0.5rem 0 }
summary { cursor: pointer; overflow-wrap: anywhere }
summary code { font-weight: 600; margin-right: 0.5rem }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #8882; padding: 0.75rem }
`;

function schemas(content: Content = {}): Html[] {
  return Object.entries(content).map(
    ([type, { schema }]) => html`<pre>${type} ${JSON.stringify(schema, null, 2)}</pre>`,
  );
}

function entry(method: string, path: string, operation: Operation): Html {
  const { summary, description, parameters, requestBody, responses } = operation;
  return html`<details>
    <summary><code>${method.toUpperCase()} ${path}</code> ${summary}</summary>
    ${description.split('\n\n').map((paragraph) => html`<p>${paragraph}</p>`)}
    ${parameters && html`<h3>Parameters</h3>`}
    ${parameters?.map(
      ({ name, required, description: note }) =>
        html`<p><code>${name}</code> ${required && '(required)'} ${note}</p>`,
    )}
    ${requestBody && [html`<h3>Body</h3>`, schemas(requestBody.content)]}
    <h3>Answers</h3>
    ${Object.entries(responses).map(([status, response]) => [
      html`<p><b>${status}</b> ${response.description}</p>`,
      Number(status) < 400 && schemas(response.content),
    ])}
  </details>`;
}

/** The OpenAPI document as a page that needs no script. */
export function renderReference({ info, paths = {} }: OpenApiDocument): string {
  const sections = new Map<string, Html[]>();
  for (const [path, item] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(item as Record<string, Operation>)) {
      const tag = operation.tags.join();
      sections.set(tag, [...(sections.get(tag) ?? []), entry(method, path, operation)]);
    }
  }
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${info.title}</title>
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href="/api/v1/docs.css" />
      </head>
      <body>
        <main>
          <h1>${info.title}</h1>
          <p>
            Paths are under <code>/api/v1</code>. Send plain JSON; answers are JSON:API documents.
            For programs there is <a href="/api/v1/openapi.json">openapi.json</a>.
          </p>
          ${[...sections].map(([tag, entries]) => [html`<h2>${tag}</h2>`, entries])}
        </main>
      </body>
    </html>`.markup;
}
