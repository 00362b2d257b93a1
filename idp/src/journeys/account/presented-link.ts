import type { Actor } from '@muster/service-kit/audit';
import type { Client } from '@muster/service-kit/http';
import { z } from 'zod';
import { typed, type PageInput } from '../../base/pages/page.ts';
import type { Core } from '../../core.ts';
import { deadLink, findLink, spendLink } from '../../directory/links.ts';
import { findPerson, type Person } from '../../directory/person.ts';
import { lockAccounts } from '../../methods/codes/code-locks.ts';
import type { Tx } from '../../runtime.ts';

export const tokenField = z.string().trim().min(1).max(200).describe('From the link in the mail.');

/** A live link of an active person. */
export interface PresentedLink<Detail = object> {
  token: string;
  person: Person;
  detail: Detail;
  actor: Actor;
  /** Keeps the person and their factors as they are until the transaction ends. @throws 410. */
  spend(tx: Tx): Promise<Person>;
}

/** Spends nothing. @throws ApiError 410. */
export async function checkLink<Detail = object>(
  { db, clock }: Core,
  purpose: string,
  token: string,
  client: Client,
): Promise<PresentedLink<Detail>> {
  const link = await findLink<Detail>(db, purpose, token, clock.now());
  const person = link?.personId ? await findPerson(db, link.personId) : undefined;
  if (!link || !person?.active) throw deadLink();
  return {
    token,
    person,
    detail: link.detail,
    actor: { type: 'person', id: person.id, ...client },
    async spend(tx) {
      const [current] = await lockAccounts(tx, [person.id]);
      if (!current?.active || !(await spendLink(tx, purpose, token, clock.now()))) throw deadLink();
      return current;
    },
  };
}

/** The link in a page's address. The page then speaks its person's language. @throws ApiError 410. */
export async function checkPageLink<Detail = object>(
  core: Core,
  purpose: string,
  { query, request, language }: PageInput,
): Promise<PresentedLink<Detail>> {
  const link = await checkLink<Detail>(core, purpose, typed(query, 'token'), request.client);
  language.reader = link.person;
  return link;
}
