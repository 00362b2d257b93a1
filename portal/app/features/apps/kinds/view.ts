import type { Message } from '@muster/i18n';
import type { ReactNode } from 'react';
import type { Fields } from '../../../server/fields.ts';
import type { App, AppChanges, AppChoices } from '../app.ts';

export interface FieldsProps {
  /** Undefined while it is being registered. */
  app: App | undefined;
  choices: AppChoices;
}

type LabelledValue = [label: Message, value: string];

/** How the pages show one kind of app. Name, home page, groups and level are common to all. */
export interface KindView {
  label: Message;
  /** Helps an admin to choose this kind. */
  hint: Message;
  /** Name a field `details.entityId`, and it shows the API's message for `/details/entityId`. */
  Fields(props: FieldsProps): ReactNode;
  /** Whether `Fields` holds a `FileField`. */
  upload?: true;
  /** What `Fields` sent, as part of the API's body. Runs on the server. */
  read(fields: Fields): AppChanges | Promise<AppChanges>;
  /** What to paste into the app, in order. */
  values(app: App): (LabelledValue | false)[];
  /** Shown under the values. */
  Help?(props: { app: App }): ReactNode;
}
