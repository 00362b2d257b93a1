import type { ReactElement } from 'react';
import {
  Checkbox,
  FileField,
  SelectField,
  TextArea,
  TextField,
} from '../../../components/index.ts';
import { Folded } from '../folded.tsx';
import { SOURCES, type SamlSettings } from './saml-settings.ts';
import type { FieldsProps } from './view.ts';

type Props = { settings: SamlSettings };

const NAME_IDS = {
  auto: 'As the app asks',
  persistent: 'A lasting pseudonym',
  email: 'Email',
  username: 'Username',
  transient: 'A pseudonym for one session',
};
const ENCRYPTIONS = {
  off: 'No',
  'aes256-gcm': 'With AES-GCM',
  'aes256-cbc': 'With AES-CBC, for older apps',
};
const BINDINGS = { redirect: 'HTTP-Redirect', post: 'HTTP-POST' };
const USUAL_ATTRIBUTES = { email: 'email', name: 'name', username: 'username' } as const;

/** The name and first value of the field for one setting. */
function field<Name extends keyof SamlSettings>(
  settings: SamlSettings,
  name: Name,
): { name: string; defaultValue?: NonNullable<SamlSettings[Name]> } {
  return { name: `details.${name}`, defaultValue: settings[name] ?? undefined };
}

function Attributes({ settings: { attributes = USUAL_ATTRIBUTES } }: Props): ReactElement {
  const namesOf = (source: string): string[] =>
    Object.entries(attributes).flatMap(([name, from]) => (from === source ? name : []));
  return (
    <Folded title="Attributes">
      <p className="text-sm text-muted">
        Enter the name under which the app expects each value, or several with commas between them.
        What has no name is not sent.
      </p>
      <div className="grid gap-4 sm:grid-cols-2">
        {Object.entries(SOURCES).map(([source, label]) => (
          <TextField
            key={source}
            name={`attribute.${source}`}
            label={label}
            autoComplete="off"
            spellCheck={false}
            defaultValue={namesOf(source).join(', ')}
          />
        ))}
      </div>
    </Folded>
  );
}

function Logout({ settings }: Props): ReactElement {
  return (
    <Folded title="Single logout">
      <TextField
        {...field(settings, 'logoutUrl')}
        label="Logout URL"
        hint="The browser goes here when the person signs out."
      />
      <SelectField
        {...field(settings, 'logoutBinding')}
        label="Logout binding"
        options={BINDINGS}
      />
      <TextField
        {...field(settings, 'logoutResponseUrl')}
        label="Logout response URL"
        hint="Only if answers go to another address."
      />
      <TextField
        {...field(settings, 'soapLogoutUrl')}
        label="SOAP logout URL"
        hint="Muster calls it when a session ends, whoever ended it."
      />
    </Folded>
  );
}

function Certificates({ settings }: Props): ReactElement {
  return (
    <Folded title="Signatures and encryption">
      <Checkbox
        name="details.requireSignedRequests"
        label="Require signed requests"
        defaultChecked={settings.requireSignedRequests}
      />
      <TextArea
        name="details.signingCertificates"
        label="The app’s signing certificates"
        hint="PEM, one after another."
        spellCheck={false}
        defaultValue={settings.signingCertificates?.join('')}
      />
      <SelectField
        {...field(settings, 'encryption')}
        label="Encrypt assertions"
        options={ENCRYPTIONS}
      />
      <TextArea
        {...field(settings, 'encryptionCertificate')}
        label="The app’s encryption certificate"
        spellCheck={false}
      />
    </Folded>
  );
}

function Launch({ settings }: Props): ReactElement {
  return (
    <Folded title="Opening it from Muster">
      <Checkbox
        name="details.idpInitiated"
        label="Allow IdP-initiated sign-in"
        hint="Then My apps can open it without a home page."
        defaultChecked={settings.idpInitiated ?? true}
      />
      <TextField
        {...field(settings, 'relayState')}
        label="RelayState"
        hint="Optional. Most apps take it as the page to open."
      />
    </Folded>
  );
}

export function SamlFields({ app }: FieldsProps): ReactElement {
  const settings: SamlSettings = app?.details ?? {};
  return (
    <>
      {app && <input type="hidden" name="registered" />}
      <FileField
        name="details.metadata"
        label="The app’s metadata"
        hint={
          app
            ? 'A new XML file replaces the entity ID, the addresses and the certificates.'
            : 'An XML file. If the app has none, fill in the next two fields instead.'
        }
        accept=".xml,text/xml,application/xml,application/samlmetadata+xml"
        megabytes={0.5}
      />
      <TextField {...field(settings, 'entityId')} label="The app’s entity ID" />
      <TextArea
        name="details.acsUrls"
        label="ACS URLs"
        hint="Only these get assertions. One on each line, the default first."
        rows={2}
        spellCheck={false}
        defaultValue={settings.acsUrls?.join('\n')}
      />
      <SelectField
        {...field(settings, 'nameIdFormat')}
        label="NameID"
        hint="What the app knows people by. If you change it later, it may take them for new people."
        options={NAME_IDS}
      />
      <div>
        <Attributes settings={settings} />
        <Logout settings={settings} />
        <Certificates settings={settings} />
        <Launch settings={settings} />
      </div>
    </>
  );
}
