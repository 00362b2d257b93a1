import { useEffect, useRef, useState } from 'react';
import type { Options, Progress, Report, Source, ImportFailure } from './report.ts';
import { sendFile } from './send-file.ts';

interface State<Result> {
  files?: File[] | undefined;
  /** The answers to questions about this file. */
  answers: Options;
  source?: Source | undefined;
  progress?: Progress | undefined;
  report?: Result | undefined;
  failure?: ImportFailure | undefined;
}

export interface Import<Result = Report> extends State<Result> {
  choose(files: File[]): Promise<void>;
  /** Unlike answers, these outlast a file. */
  settings: Options;
  change(settings: Options): void;
  /** Previews again, with further answers. */
  preview(answers?: Options): void;
  save(extra?: Options): void;
}

/** The browser keeps the file, and sends it for each preview and for the import itself. */
export function useImport<Result extends Report>(
  path: string,
  firstSettings: Options,
): Import<Result> {
  const [state, setState] = useState<State<Result>>({ answers: {} });
  const [settings, setSettings] = useState(firstSettings);
  const latest = useRef(0);
  // A preview that nobody will see is stopped. An import goes on while the tab is open.
  const previewing = useRef<AbortController>(undefined);
  useEffect(() => () => previewing.current?.abort(), []);

  async function run(from: State<Result>, options: Options): Promise<void> {
    const { files, answers, source, report } = from;
    const turn = ++latest.current;
    previewing.current?.abort();
    previewing.current = options.dryRun ? new AbortController() : undefined;
    const show = (next: Partial<State<Result>>): void => {
      if (turn === latest.current) setState({ files, answers, source, ...next });
    };
    if (!files?.length) return show({});
    // The last preview stays meanwhile, so that the page does not jump under the pointer.
    const onProgress = (progress: Progress): void => show({ progress, report });
    onProgress({ stage: 'sending' });
    const query = { ...answers, ...options };
    const answer = await sendFile<Result>(
      path,
      files,
      query,
      onProgress,
      previewing.current?.signal,
    );
    show({ ...answer, source: answer.report?.source ?? answer.failure?.meta?.source ?? source });
  }

  return {
    ...state,
    async choose(chosen) {
      // A copy, so that what is imported is what was previewed even if the file is saved again.
      const files = await Promise.all(
        chosen.map(async (file) => new File([await file.arrayBuffer()], file.name)),
      );
      await run({ files, answers: {} }, { ...settings, dryRun: 'true' });
    },
    settings,
    change(changed) {
      setSettings({ ...settings, ...changed });
      void run(state, { ...settings, ...changed, dryRun: 'true' });
    },
    preview(answers = {}) {
      void run(
        { ...state, answers: { ...state.answers, ...answers } },
        { ...settings, dryRun: 'true' },
      );
    },
    save: (extra) => void run(state, { ...settings, ...extra }),
  };
}
