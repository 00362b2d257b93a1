import type { ComponentProps, ReactElement } from 'react';
import {
  FormDialog,
  Notice,
  SelectField,
  TextField,
  useFormat,
  useViewer,
} from '../../components/index.ts';
import type { Choices } from './people.server.ts';
import { PersonField } from './person-field.tsx';
import { SiteField } from './profile-fields.tsx';
import { countPeople, DEACTIVATION, DELETION, type User } from './user.ts';

function Chosen({ people }: { people: User[] }): ReactElement {
  const viewer = useViewer();
  return (
    <>
      <ul
        aria-label="The chosen people"
        tabIndex={0}
        className="max-h-40 overflow-y-auto text-sm wrap-anywhere"
      >
        {people.map(({ id, name, email }) => (
          <li key={id}>
            <span className="font-medium">{name}</span>{' '}
            <span className="inline-block text-muted">{email}</span>
          </li>
        ))}
      </ul>
      {people.some(({ id }) => id === viewer.id) && (
        <Notice tone="warning">This includes you.</Notice>
      )}
    </>
  );
}

/** What can be done to the chosen people. */
export function BulkBar({
  chosen,
  choices: { sites, groups },
}: {
  chosen: User[];
  choices: Choices;
}): ReactElement {
  const people = countPeople(useFormat(), chosen.length);
  const who = chosen.length === 1 ? chosen[0]?.name : people;
  const values = { ids: chosen.map(({ id }) => id).join(',') };
  const offer = (
    { children, ...props }: Omit<ComponentProps<typeof FormDialog>, 'title'>,
    title = `${props.label} ${who}?`,
  ): ReactElement => (
    <FormDialog size="small" values={values} title={title} {...props}>
      <Chosen people={chosen} />
      {children}
    </FormDialog>
  );
  return (
    <div
      role="group"
      aria-label="With the chosen people"
      className="sticky bottom-24 z-10 flex flex-wrap items-center gap-2 rounded-2xl border bg-surface p-3 shadow-2xl lg:bottom-4"
    >
      <p className="mr-auto px-1 text-sm font-semibold">{people} chosen</p>
      {offer(
        {
          intent: 'edit',
          label: 'Change',
          description: 'A field that you leave empty stays as it is.',
          children: (
            <>
              <TextField name="department" label="Department" />
              <SiteField sites={sites} blank="As it is" />
              <PersonField name="managerId" label="Manager" />
            </>
          ),
        },
        `Change ${who}`,
      )}
      {groups.length > 0 &&
        offer(
          {
            intent: 'group',
            label: 'Add to group',
            children: (
              <SelectField
                name="group"
                label="Group"
                options={groups.map(({ id, name }) => ({ value: id, label: name }))}
              />
            ),
          },
          `Add ${who} to a group`,
        )}
      {chosen.some(({ active, claimed }) => active && !claimed) &&
        offer({
          intent: 'invite',
          label: 'Invite',
          description: 'Those who have no password yet get a link by mail.',
        })}
      {offer({ intent: 'end-sessions', label: 'Sign out', description: 'All their sessions end.' })}
      {chosen.some(({ active }) => !active) &&
        offer({
          intent: 'reactivate',
          label: 'Reactivate',
          description: 'They can sign in again.',
        })}
      {chosen.some(({ active }) => active) &&
        offer({ intent: 'deactivate', label: 'Deactivate', description: DEACTIVATION })}
      {offer({ intent: 'delete', label: 'Delete', variant: 'danger', description: DELETION })}
    </div>
  );
}
