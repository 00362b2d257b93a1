import { readFileSync } from 'node:fs';
import { ApiError } from '@muster/service-kit/http';
import { decodeText, FileError } from '@muster/tables/read';
import { fuzzParser } from '@muster/test-kit';
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { readMetadata } from './access/apps/kinds/saml-metadata.ts';
import { readBasic } from './access/callers/basic-credentials.ts';
import { readXml } from './base/xml/read.ts';
import { readPeople } from './inbound/files/read-people.ts';
import { parseFilter } from './inbound/scim/filter.ts';
import { readOperations } from './inbound/scim/operations.ts';
import { applyOperations } from './inbound/scim/patch.ts';
import { USERS } from './inbound/scim/schema.ts';
import { classifyHash, markImported, verifyImported } from './methods/password/imported-hashes.ts';

const fixture = (name) => readFileSync(new URL(`inbound/files/fixtures/${name}`, import.meta.url));
const read = (bytes) => readPeople([{ name: '', bytes }], {}, { warn() {}, report() {} });
const isRefusal = (error) =>
  error instanceof FileError || (error instanceof ApiError && error.status < 500);
const check = (samples, parse, runs) => fuzzParser({ samples, parse, runs, isRefusal });

it.each(['<a><b>&#0;</b></a>', '<a><b c="&#x0;"/></a>', '<a>&#xD800;</a>'])(
  'refuses XML with text that cannot be stored: %s',
  (xml) => expect(() => readXml(xml, { bytes: 100, tags: 10 })).toThrow(ApiError),
);

it.each(['constructor', 'Con-structor', '__proto__'])('refuses the encoding %s', (name) => {
  expect(() => decodeText(Buffer.from([0xe9]), name)).toThrow(FileError);
});

describe('damaged input is read or refused, and never a fault:', () => {
  it('Basic credentials', () =>
    check(
      ['ada:123456', 'Zoë:a:b'],
      (bytes) => readBasic(`Basic ${bytes.toString('base64')}`),
      300,
    ));

  it('SCIM filters and paths', async () => {
    const filters = ['not (a pr or b gt 1.5) and emails[type eq "w\\"ork"].value sw "a"'];
    await check(filters, (bytes) => parseFilter(String(bytes)), 500);
    const user = { userName: 'ada', emails: [{ type: 'work', value: 'ada@example.com' }] };
    const patch = (path) =>
      applyOperations(
        user,
        readOperations(USERS, { Operations: [{ op: 'add', path: String(path), value: 'x' }] }),
      );
    await check(['emails[type eq "work"].value', 'name.givenName'], patch, 500);
  });

  it('password hashes of other systems', () => {
    const tail = 'c2FtcGxlIHNhbHQ$c2FtcGxlIGhhc2ggdmFsdWU';
    const verify = (bytes) =>
      // Damage may raise the cost, within what is allowed, beyond what a test should spend.
      /[imt]=\d{4}/.test(bytes)
        ? classifyHash(String(bytes))
        : verifyImported(markImported(String(bytes)), 'sample');
    return check([`$argon2id$v=19$m=8,t=1,p=1$${tail}`, `$pbkdf2-sha256$i=2$${tail}`], verify, 500);
  });

  it('SAML metadata', () => {
    const metadata = `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="a&amp;b">
      <SPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol"><!-- x -->
      <NameIDFormat><![CDATA[x]]>&#65;</NameIDFormat><AssertionConsumerService index="1" Location="/acs"
      Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"/></SPSSODescriptor></EntityDescriptor>`;
    return check([metadata], (bytes) => readMetadata(String(bytes)), 300);
  });

  it.each(['people-excel-de.csv', 'people-entra.csv', 'keycloak-users.json'])('%s', (name) =>
    check([fixture(name)], read, 100),
  );

  it('a workbook, and each part inside it', async () => {
    const rows = [
      ['email', 'name', 'employeeNumber'],
      ['ada@example.com', 'Ada', 123],
    ];
    const workbook = await writeWorkbook(rows).toBuffer();
    await check([workbook], read, 60);
    const parts = unzipSync(workbook);
    for (const name of Object.keys(parts).filter(
      (each) => each.startsWith('xl/') && parts[each].length,
    )) {
      const repacked = (bytes) =>
        read(Buffer.from(zipSync({ ...parts, [name]: bytes }, { level: 0 })));
      await check([strFromU8(parts[name])], repacked, 25);
    }
  });
});
