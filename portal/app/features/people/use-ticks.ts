import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { useLocation } from 'react-router';
import { findDraft, saveDraft } from '../../components/drafts.ts';
import { useDraftName } from '../../components/use-draft.ts';

/**
 * The ids that are ticked in a list. They outlast a reload, but not a newer `list`: after a search
 * or an action, nobody is left ticked from before.
 */
export function useTicks(list: object): [string[], (ids: string[]) => void] {
  const name = useDraftName({ draft: `ticks${useLocation().search}` });
  const [ticks, setTicks] = useState({ list, ids: [] as string[] });
  const forget = useRef<() => void>(undefined);

  function tick(ids: string[]): void {
    setTicks({ list, ids });
    saveDraft(name, { shown: {}, typed: { ids } });
    forget.current = () => saveDraft(name, undefined);
  }
  const restore = useEffectEvent(() => {
    const ids = findDraft(name)?.typed.ids;
    if (Array.isArray(ids)) tick(ids);
  });
  useEffect(() => restore(), []);
  useEffect(() => () => forget.current?.(), [list]);

  return [ticks.list === list ? ticks.ids : [], tick];
}
