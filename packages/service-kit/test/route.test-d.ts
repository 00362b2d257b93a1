// `npm run typecheck` runs this file: each marked line must fail to compile, and no other.
import { z } from 'zod';
import { anyone, resourceType, route } from '../src/http/index.ts';

const notes = resourceType('notes', z.object({ text: z.string() }));
const data = notes.of('1', { text: 'Hello' });
const blank = { ...data, attributes: {} };
const open = { method: 'GET', path: '/', summary: '', tag: '', access: anyone } as const;
const response = notes.one.extend({ meta: z.object({ url: z.string() }) });

route({ ...open, response, handle: async () => ({ data, meta: { url: '/' } }) });
// @ts-expect-error a member of `meta` under another name
route({ ...open, response, handle: async () => ({ data, meta: { link: '/' } }) });
// @ts-expect-error a `meta` that is not declared
route({ ...open, response: notes.one, handle: async () => ({ data, meta: { url: '/' } }) });
// @ts-expect-error other attributes
route({ ...open, response: notes.one, handle: async () => ({ data: blank }) });
// @ts-expect-error a page without its cursor
route({ ...open, response: notes.page, handle: async () => ({ data: [data] }) });
// @ts-expect-error no document where one is declared
route({ ...open, response: notes.one, handle: async () => {} });
// @ts-expect-error a document where none is declared
route({ ...open, handle: async () => ({ data }) });
