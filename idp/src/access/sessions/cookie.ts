import type { ApiRequest } from '@muster/service-kit/http';

export interface Cookie {
  read(request: Pick<ApiRequest, 'cookie'>): string | undefined;
  /** The value of a `Set-Cookie` header. */
  set(value: string, lifeMs: number): string;
  clear(): string;
}

/** Over TLS the `__Host-` prefix keeps neighbouring hosts from planting the cookie. */
export function defineCookie(issuer: string, baseName: string): Cookie {
  const secure = issuer.startsWith('https:');
  const name = secure ? `__Host-${baseName}` : baseName;
  const attributes = `Path=/; HttpOnly; SameSite=Lax${secure ? '; Secure' : ''}`;
  const set: Cookie['set'] = (value, lifeMs) =>
    `${name}=${value}; Max-Age=${Math.ceil(lifeMs / 1000)}; ${attributes}`;
  return { read: (request) => request.cookie(name) || undefined, set, clear: () => set('', 0) };
}
