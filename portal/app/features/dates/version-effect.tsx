import { allOf, sentences, type Message } from '@muster/i18n';
import { msg, useLingui } from '@muster/i18n/macro';
import type { ReactElement } from 'react';
import { useFormat } from '../../components/index.ts';
import { LaterChange } from './confirm.tsx';
import { BEGINNING, type Versioned } from './dates.ts';

interface Version {
  validFrom: string;
  differs: string[];
}

/** A date is undefined for the very beginning. */
function replacing(
  kind: Versioned,
  date: string | undefined,
  oldDate: string | undefined,
  changes: Message,
): Message {
  if (!date) {
    return {
      rules: msg`From the very beginning, it replaces the first rules, and changes: ${changes}.`,
      hours: msg`From the very beginning, it replaces the first hours, and changes: ${changes}.`,
    }[kind];
  }
  if (!oldDate) {
    return {
      rules: msg`From ${date}, it replaces the first rules, and changes: ${changes}.`,
      hours: msg`From ${date}, it replaces the first hours, and changes: ${changes}.`,
    }[kind];
  }
  return {
    rules: msg`From ${date}, it replaces the rules from ${oldDate}, and changes: ${changes}.`,
    hours: msg`From ${date}, it replaces the hours from ${oldDate}, and changes: ${changes}.`,
  }[kind];
}

function applyingAlready(kind: Versioned, date: string | undefined): Message {
  if (!date) {
    return {
      rules: msg`These rules apply from the very beginning already.`,
      hours: msg`These hours apply from the very beginning already.`,
    }[kind];
  }
  return {
    rules: msg`These rules apply from ${date} already.`,
    hours: msg`These hours apply from ${date} already.`,
  }[kind];
}

function staying(kind: Versioned, date: string, changes: Message | undefined): Message {
  if (!changes) {
    return {
      rules: msg`The rules from ${date} stay, and are the same as these.`,
      hours: msg`The hours from ${date} stay, and are the same as these.`,
    }[kind];
  }
  return {
    rules: msg`The rules from ${date} stay, and override these from that day on, in: ${changes}.`,
    hours: msg`The hours from ${date} stay, and override these from that day on, in: ${changes}.`,
  }[kind];
}

/** What new rules or hours would do. `names` has the words for their fields. */
export function VersionEffect({
  kind,
  names,
  effect: { validFrom, replaces, later },
  today,
}: {
  kind: Versioned;
  names: Record<string, Message>;
  effect: { validFrom: string; replaces: Version; later: Version[] };
  today: string;
}): ReactElement {
  const { say } = useLingui();
  const format = useFormat();
  const changesIn = ({ differs }: Version): Message | undefined =>
    differs.length > 0 ? allOf(differs.map((field) => names[field] ?? field)) : undefined;
  const dayOf = (date: string): string | undefined =>
    date === BEGINNING ? undefined : format.date(date);
  const changes = changesIn(replaces);
  const summary = changes
    ? sentences(
        replacing(kind, dayOf(validFrom), dayOf(replaces.validFrom), changes),
        validFrom < today && msg`Days that have passed are counted again.`,
      )
    : applyingAlready(kind, dayOf(validFrom));
  return (
    <>
      <p>{say(summary)}</p>
      {later.map((version) => (
        <LaterChange key={version.validFrom} date={version.validFrom}>
          {say(staying(kind, format.date(version.validFrom), changesIn(version)))}
        </LaterChange>
      ))}
    </>
  );
}
