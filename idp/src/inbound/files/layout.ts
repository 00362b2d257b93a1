import { msg } from '@muster/i18n/macro';
import type { Layout } from '@muster/tables/read';
import { MOST_PEOPLE } from './candidate.ts';
import { looksLikeState } from './states.ts';

const names = (list: string): string[] => list.split(/,\s*/);

const fields = {
  email: names(`email, work email, business email, company email, primary email, email address,
    work email address, mail, E-Mail-Adresse, Mailadresse, courriel, adresse e-mail,
    correo electrónico, correo, e-mailadres`),
  username: names(`username, userPrincipalName, UPN, login, login name, sAMAccountName,
    Benutzername, Anmeldename, identifiant, usuario, gebruikersnaam`),
  name: names(`display name, full name, name, employee name, staff name, Anzeigename,
    vollständiger Name, Mitarbeitername, Mitarbeiter, nom complet, nom, nombre completo, naam`),
  givenName: names('first name, given name, forename, Vorname, prénom, nombre, voornaam'),
  familyName: names(`last name, family name, surname, Nachname, Familienname, nom de famille,
    apellidos, apellido, achternaam`),
  employeeNumber: names(`employee number, employee no, employee nr, employee id, emp no, emp id,
    employee code, staff number, staff no, staff id, personnel number, personnel no,
    payroll number, Personalnummer, Personalnr, Pers Nr, Mitarbeiternummer, Mitarbeiternr,
    matricule, número de empleado, personeelsnummer, emp number, emp num, employee num, staff code, payroll no, payroll id, personnel id, worker id`),
  clockNumber: names('badge id, badge number, badge no, EnNo, AC-No, enroll number'),
  department: names(`department, dept, Abteilung, département, service, departamento, afdeling,
    Bereich, team`),
  manager: names(`manager email, manager id, manager number, manager employee number,
    supervisor email, reporting manager email, line manager email, manager, line manager, supervisor, reports to, Vorgesetzter, Vorgesetzte,
    Vorgesetzte/r, Führungskraft, responsable, leidinggevende, manager name, reporting manager, reporting to, direct manager, supervisor name`),
  site: names(
    'site, site key, location, work location, Standort, locatie, site name, location name, work site',
  ),
  phone: names(`mobile phone, mobile, mobile number, cell phone, phone, phone number, telephone,
    Mobil, Handy, Telefon, Telefonnummer, téléphone, teléfono, telefoon`),
  groups: names('groups, group, Gruppen, groupes, grupos, groepen'),
  active: names(`active, is active, enabled, accountEnabled, aktiv, actif, activo, account status,
    status, statut, activated, is enabled, account active, user status`),
  // Entra ID's template asks "Block sign in", in any language, under the name of its opposite.
  blocked: names(`[accountEnabled], block sign in, block sign in (yes/no), block credential,
    blocked, suspended, disabled, inactive, gesperrt, deactivated, is blocked, is disabled, account disabled`),
  newStatus: ['new status'],
  userType: names('user type, Benutzertyp'),
  passwordHash: names('password hash, hashed password, Passwort-Hash'),
  totpSecret: names('TOTP secret, OTP secret, TOTP'),
};

export type PersonField = keyof typeof fields;

export const peopleLayout: Layout<PersonField> = {
  fields,
  lacks: (found) =>
    found.has('email') || found.has('username')
      ? undefined
      : msg`Found no column for the email address.`,
  askIfTwoFit: {
    employeeNumber: (one, other) =>
      msg`Columns ${one} and ${other} could each be the employee number, and they differ. Say which it is.`,
  },
  mayMatter: looksLikeState,
  limit: { rows: MOST_PEOPLE, refusal: msg`The file has more than 100,000 people. Split it.` },
};
