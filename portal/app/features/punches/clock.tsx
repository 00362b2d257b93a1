import { useLingui } from '@muster/i18n/macro';
import { useEffect, useState, type ReactElement } from 'react';
import { useFormat } from '../../components/index.ts';

/** The server's time, ticking. Punches are stamped with it, whatever this device's clock says. */
export function useServerTime(serverTime: string): Date {
  const [tick, setTick] = useState({ serverTime, elapsed: 0 });
  useEffect(() => {
    const receivedAt = Date.now();
    const timer = setInterval(
      () => setTick({ serverTime, elapsed: Date.now() - receivedAt }),
      1000,
    );
    return () => clearInterval(timer);
  }, [serverTime]);
  return new Date(Date.parse(serverTime) + (tick.serverTime === serverTime ? tick.elapsed : 0));
}

export function Clock({ now, timeZone }: { now: Date; timeZone?: string }): ReactElement {
  const { t } = useLingui();
  const format = useFormat();
  const time = format.date(now, { timeStyle: 'short', timeZone });
  const elsewhere = format.time(now, timeZone) !== time;
  return (
    <div>
      <p className="text-muted">
        {format.date(now, { weekday: 'long', day: 'numeric', month: 'long', timeZone })}
      </p>
      <p
        role="timer"
        className={`leading-tight font-semibold tracking-tight tabular-nums sm:text-7xl ${time.length > 5 ? 'text-5xl' : 'text-6xl'}`}
      >
        {time}
      </p>
      {elsewhere && timeZone && (
        <p className="text-sm text-muted">{t`Time zone: ${{ zone: timeZone.replaceAll('_', ' ') }}`}</p>
      )}
    </div>
  );
}
