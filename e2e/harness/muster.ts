import { randomBytes, randomUUID } from 'node:crypto';
import { authenticator, createInstallation, httpClient } from '@muster/test-kit';
import type { Installation, InstallationOptions, Running } from '@muster/test-kit';
import { generateSecret } from 'otplib';

/** An entry of `people` in an apply file. Set `totpSecret: undefined` for no authenticator. */
export interface PersonEntry {
  username?: string;
  email?: string;
  name?: string;
  employeeNumber?: string;
  password?: string;
  totpSecret?: string | undefined;
  roles?: string[];
  site?: string;
  [field: string]: unknown;
}

export interface Person extends PersonEntry {
  username: string;
  email: string;
  name: string;
  employeeNumber: string;
  password: string;
  /** An unused code of their authenticator. Two come at once; a third waits for the clock. */
  code(): Promise<string>;
}

export interface Definitions {
  sites?: object[];
  people?: object[];
  apis?: object[];
  apps?: object[];
}

export interface Muster extends Installation {
  launcher: Running;
  /** Runs a `muster` command that must succeed, and gives its standard output. */
  cli(...args: string[]): Promise<string>;
  /** Posts to `/api/v1/operator<path>`, and gives the answer's attributes. */
  operator(service: 'idp' | 'attendance', path: string, json?: unknown): Promise<unknown>;
  /** What `muster apply` does, without the cost of a process. */
  apply(definitions: Definitions): Promise<void>;
  /** Someone whom no other test knows, with a password and an authenticator. */
  createPerson(entry?: PersonEntry): Promise<Person>;
}

/** An empty Muster, run by the built `muster start`. The caller disposes of it. */
export async function startMuster(
  options: InstallationOptions & { args?: string[] } = {},
): Promise<Muster> {
  const token = randomUUID();
  const env = { MUSTER_OPERATOR_TOKEN: token, MUSTER_LOG_LEVEL: 'warn', ...options.env };
  const installation = await createInstallation({ fromTemplate: true, ...options, env });
  const launcher = await installation.start(options.args).catch(async (error: unknown) => {
    await installation.dispose();
    throw error;
  });

  const operator: Muster['operator'] = async (service, path, json) => {
    const client = httpClient(installation.urls[service]);
    const answer = await client.post(`/api/v1/operator${path}`, { token, json });
    if (answer.status >= 300) throw new Error(`${path} gave ${answer.status}: ${answer.text}`);
    return answer.attributes;
  };

  async function apply({ sites, people, apis, apps }: Definitions): Promise<void> {
    if (sites) await operator('attendance', '/apply', { sites });
    if (people ?? apis ?? apps) await operator('idp', '/apply', { people, apis, apps });
    if (people && !options.args?.includes('attendance')) await operator('attendance', '/sync');
  }

  return {
    ...installation,
    launcher,
    operator,
    apply,
    async cli(...args) {
      const { status, stdout, stderr } = await installation.run(args);
      if (status !== 0) throw new Error(`muster ${args.join(' ')} failed: ${stderr}`);
      return stdout;
    },
    async createPerson(given = {}) {
      const tag = randomBytes(4).toString('hex');
      const entry = {
        username: `sam-${tag}`,
        email: `sam-${tag}@example.com`,
        name: `Sam Sample ${tag}`,
        employeeNumber: `E${tag}`,
        password: randomUUID(),
        totpSecret: generateSecret(),
        ...given,
      };
      await apply({ people: [entry] });
      return { ...entry, code: authenticator(entry.totpSecret ?? '') };
    },
  };
}
