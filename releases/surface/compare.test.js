// The comparison is fed the first release's own surface, with one thing changed at a time.
import { describe, expect, it } from 'vitest';
import { listRecordings } from '../recordings.js';
import { compareSurfaces } from './compare.js';

const released = listRecordings()
  .find(({ commit }) => commit === 'afa4d5f')
  .json('surface');

// The other routes would only make each case slower.
const USED = ['/auth/login', '/auth/logout', '/users/{id}', '/schedules', '/timesheets/export'];
for (const api of Object.values(released.apis)) {
  api.paths = Object.fromEntries(Object.entries(api.paths).filter(([path]) => USED.includes(path)));
}

function breaksAfter(change) {
  const today = structuredClone(released);
  change(today);
  return compareSurfaces(released, today);
}

const login = ({ apis }) => apis.idp.paths['/auth/login'].post;
const loginBody = (surface) => login(surface).requestBody.content['application/json'].schema;
const loginReply = (surface) => login(surface).responses[200].content['application/vnd.api+json'];
const session = (surface) => loginReply(surface).schema.properties.data.properties.attributes;
const exporting = ({ apis }) => apis.attendance.paths['/timesheets/export'].get;
const parameter = (surface, name) => exporting(surface).parameters.find((one) => one.name === name);
const kindsOfDay = ({ apis }) => {
  const { schema } =
    apis.attendance.paths['/schedules'].post.requestBody.content['application/json'];
  return schema.properties.pattern.properties.days.items.anyOf[0].anyOf;
};
const commands = ({ inputs }) => inputs.commands.properties;
const settings = ({ inputs }) => inputs.settings.properties;
const exported = ({ inputs }) => inputs['token-guard'].properties;
const remove = (list, item) => list.splice(list.indexOf(item), 1);

const LOGIN = 'idp POST /auth/login';
const SESSION = `${LOGIN} response 200.data.attributes`;
const EXPORT = 'attendance GET /timesheets/export';
const MIGRATION = 'identity/migrations/20261224222311_backbone/migration.sql';

const BREAKS = {
  [`${LOGIN} is gone`]: (s) => delete s.apis.idp.paths['/auth/login'],
  [`${LOGIN} newly needs credentials`]: (s) => (login(s).security = [{ bearer: [] }]),
  [`${EXPORT} refuses bearer credentials`]: (s) => (exporting(s).security = [{ operator: [] }]),
  [`${LOGIN} body.password is gone`]: (s) => delete loginBody(s).properties.password,
  [`${LOGIN} body.tenant is newly required`]: (s) => loginBody(s).required.push('tenant'),
  [`${LOGIN} body.identifier refuses string`]: (s) =>
    (loginBody(s).properties.identifier.type = 'integer'),
  [`${LOGIN} body.identifier has a tighter maxLength`]: (s) =>
    loginBody(s).properties.identifier.maxLength--,
  [`${LOGIN} body.identifier takes only ada`]: (s) =>
    (loginBody(s).properties.identifier.enum = ['ada']),
  'idp POST /auth/logout body.identifier is newly required': (s) => {
    const schema = { type: 'object', required: ['identifier'] };
    s.apis.idp.paths['/auth/logout'].post.requestBody = {
      content: { 'application/json': { schema } },
    };
  },
  'attendance POST /schedules body.pattern.days[].crew is newly required': (s) =>
    kindsOfDay(s)[1].required.push('crew'),
  [`${EXPORT} parameters.query per is gone`]: (s) =>
    remove(exporting(s).parameters, parameter(s, 'per')),
  [`${EXPORT} parameters.query per is newly required`]: (s) =>
    (parameter(s, 'per').required = true),
  [`${EXPORT} parameters.query per has another default`]: (s) =>
    (parameter(s, 'per').schema.default = 'month'),
  [`${EXPORT} parameters.query format lost "xlsx"`]: (s) =>
    remove(parameter(s, 'format').schema.enum, 'xlsx'),
  [`${LOGIN} response 200 is gone`]: (s) => delete login(s).responses[200],
  [`${SESSION}.acr is gone`]: (s) => delete session(s).properties.acr,
  [`${SESSION}.name may be missing`]: (s) => remove(session(s).required, 'name'),
  [`${SESSION}.name may be null`]: (s) => (session(s).properties.name.type = ['string', 'null']),
  [`${SESSION}.amr[] may be object`]: (s) => (session(s).properties.amr.items = { type: 'object' }),
  [`${SESSION}.userId is gone`]: (s) => {
    delete session(s).properties.userId;
    s.apis.idp.components.schemas.Session = loginReply(s).schema;
    loginReply(s).schema = { $ref: '#/components/schemas/Session' };
  },
  'commands.verify is gone': (s) => delete commands(s).verify,
  'commands.verify.--seal is gone': (s) => delete commands(s).verify.properties['--seal'],
  'commands.verify.--seal is newly required': (s) => commands(s).verify.required.push('--seal'),
  'commands.serve.argument 1 lost "idp"': (s) =>
    remove(commands(s).serve.properties['argument 1'].enum, 'idp'),
  'settings.SMTP_URL is gone': (s) => delete settings(s).SMTP_URL,
  'settings.MUSTER_ROLE lost "web"': (s) => remove(settings(s).MUSTER_ROLE.enum, 'web'),
  'production.portal.SMTP_URL is newly required': (s) =>
    s.inputs.production.properties.portal.required.push('SMTP_URL'),
  'token-guard.requireToken is gone': (s) => delete exported(s).requireToken,
  'token-guard.type FeedEvent is gone': (s) => delete exported(s)['type FeedEvent'],
  'token-guard.type TokenGuardOptions.idpUrl is newly required': (s) =>
    exported(s)['type TokenGuardOptions'].required.push('idpUrl'),
  [`migrations: ${MIGRATION} is gone`]: (s) => delete s.values.migrations[MIGRATION],
  [`migrations: ${MIGRATION} was ${released.values.migrations[MIGRATION]}, and is edited`]: (s) =>
    (s.values.migrations[MIGRATION] = 'edited'),
  'portal pages lost "/history"': (s) => remove(s.values['portal pages'], '/history'),
  'other routes: idp: GET /saml/metadata was 200, and is 404': (s) =>
    (s.values['other routes'].idp['GET /saml/metadata'] = 404),
  'discovery: grant_types_supported lost "refresh_token"': (s) =>
    remove(s.values.discovery.grant_types_supported, 'refresh_token'),
  'tokens lost "access token.sid"': (s) => remove(s.values.tokens, 'access token.sid'),
};

const ADDITIONS = {
  nothing() {},
  'a route': (s) => (s.apis.idp.paths['/badges'] = s.apis.idp.paths['/auth/login']),
  'an optional field in a request': (s) => (loginBody(s).properties.tenant = { type: 'string' }),
  'a value in a request': (s) => parameter(s, 'format').schema.enum.push('ods'),
  'an alternative in a request': (s) =>
    kindsOfDay(s).unshift({ type: 'object', required: ['rule'] }),
  'a field in a response': (s) => {
    session(s).properties.locale = { type: 'string' };
    session(s).required.push('locale');
  },
  'a narrower type in a response': (s) => (session(s).properties.lockedUntil = { type: 'string' }),
  'a typed meta behind a reference': (s) => {
    const meta = {
      type: 'object',
      properties: { total: { type: 'integer' } },
      required: ['total'],
    };
    s.apis.idp.components.schemas.Meta = meta;
    loginReply(s).schema.properties.meta = { $ref: '#/components/schemas/Meta' };
  },
  "another name for a path's parameter": ({ apis: { idp } }) => {
    idp.paths['/users/{userId}'] = idp.paths['/users/{id}'];
    delete idp.paths['/users/{id}'];
    idp.paths['/users/{userId}'].get.parameters[0].name = 'userId';
  },
  'a command with a required flag': (s) => (commands(s).badge = commands(s).export),
  'a migration': (s) => (s.values.migrations['identity/migrations/later'] = 'new'),
};

describe('the comparison of surfaces', () => {
  it.for(Object.entries(BREAKS))('reports that %s', ([message, change]) => {
    expect(breaksAfter(change)).toEqual([message]);
  });

  it.for(Object.entries(ADDITIONS))('accepts %s', ([, change]) => {
    expect(breaksAfter(change)).toEqual([]);
  });
});
