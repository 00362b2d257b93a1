import { msg, useLingui } from '@muster/i18n/macro';
import { useState, type ReactElement } from 'react';
import { NavLink } from 'react-router';
import { Dialog } from '../components/dialog.tsx';
import { Icon } from '../components/icon.tsx';
import { useHydrated } from '../format/use-hydrated.ts';
import { Navigation } from './navigation.tsx';
import { useAttendanceInUse, type Viewer } from '../components/viewer.ts';

const TAB =
  'flex min-h-14 flex-col items-center justify-center gap-0.5 text-xs font-medium text-muted ' +
  '-outline-offset-2 aria-[current]:font-semibold aria-[current]:text-accent';

const ATTENDANCE_TABS = [
  { to: '/', icon: 'clock', label: msg`Today` },
  { to: '/history', icon: 'calendar', label: msg`History` },
] as const;
const IDENTITY_TABS = [
  { to: '/my-apps', icon: 'person', label: msg`My apps` },
  { to: '/account', icon: 'shield', label: msg`Security` },
] as const;

/** On a phone, the two daily pages are in the bottom bar, and all others behind "Menu". */
export function PhoneBar({ viewer }: { viewer: Viewer }): ReactElement {
  const { t, say } = useLingui();
  const [open, setOpen] = useState(false);
  const tabs = useAttendanceInUse() ? ATTENDANCE_TABS : IDENTITY_TABS;
  const close = (): void => setOpen(false);
  return (
    <>
      <nav
        aria-label={t`Shortcuts`}
        className="fixed inset-x-0 bottom-0 z-10 grid grid-cols-3 border-t bg-surface pb-[env(safe-area-inset-bottom)] lg:hidden print:hidden"
      >
        {tabs.map(({ to, icon, label }) => (
          <NavLink key={to} to={to} className={TAB}>
            <Icon name={icon} className="size-6" />
            {say(label)}
          </NavLink>
        ))}
        <button className={TAB} disabled={!useHydrated()} onClick={() => setOpen(true)}>
          <Icon name="menu" className="size-6" />
          {t`Menu`}
        </button>
      </nav>
      {open && (
        <Dialog title={t`Menu`} sheet onClose={close}>
          <Navigation viewer={viewer} onChoose={close} />
        </Dialog>
      )}
    </>
  );
}
