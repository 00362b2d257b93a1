import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findProgram } from '../../scripts/programs.js';

const SCHEMAS = '/usr/share/xml/opensaml';
const CATALOG = fileURLToPath(
  new URL('../src/protocols/saml/fixtures/catalog.xml', import.meta.url),
);
const IDS = [
  'protocol:Response',
  'protocol:AuthnRequest',
  'protocol:LogoutRequest',
  'protocol:LogoutResponse',
  'assertion:Assertion',
].flatMap((name) => ['--id-attr:ID', `urn:oasis:names:tc:SAML:2.0:${name}`]);

export const hasXmlTools = ['xmlsec1', 'xmllint', SCHEMAS].every((name) => findProgram(name));

/** Runs a program among these files, and gives what it prints. @throws its complaint. */
function run(program: string, args: string[], files: Record<string, string>): string {
  const cwd = mkdtempSync(join(tmpdir(), 'muster-saml-'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const env = { ...process.env, XML_CATALOG_FILES: CATALOG };
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
  rmSync(cwd, { recursive: true });
  if (status !== 0) throw new Error(`${program}: ${stderr}`);
  return stdout;
}

export function checkSchema(xml: string, schema: 'protocol' | 'metadata' | 'assertion'): void {
  const xsd = `${SCHEMAS}/saml-schema-${schema}-2.0.xsd`;
  run('xmllint', ['--nonet', '--noout', '--schema', xsd, 'xml'], { xml });
}

/** Of the element with this name, by this certificate and no key that the document brings. */
export function checkSignature(xml: string, name: string, pem: string): void {
  const node = `//*[local-name()='${name}']/*[local-name()='Signature']`;
  const key = ['--pubkey-cert-pem', 'pem', '--enabled-key-data', 'key-name'];
  run('xmlsec1', ['--verify', ...key, ...IDS, '--node-xpath', node, 'xml'], { xml, pem });
}

export function decrypt(xml: string, pem: string): string {
  return run('xmlsec1', ['--decrypt', '--privkey-pem', 'pem', 'xml'], { xml, pem });
}

/** Signs a request whose ID is `_request`, as an app does for the POST binding. */
export function signWithXmlsec(request: string, pem: string): string {
  const exclusive = 'Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"';
  const template = `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>
    <CanonicalizationMethod ${exclusive}/>
    <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>
    <Reference URI="#_request"><Transforms>
      <Transform Algorithm="http://www.w3.org/2000/09/xmldsig#enveloped-signature"/>
      <Transform ${exclusive}/></Transforms>
      <DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/>
    </Reference></SignedInfo><SignatureValue/></Signature>`;
  const xml = request.replace('</a:Issuer>', `$&${template}`);
  return run('xmlsec1', ['--sign', '--privkey-pem', 'pem', ...IDS, 'xml'], { xml, pem });
}
