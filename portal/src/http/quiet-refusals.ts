// A browser logs every 4xx answer as an error, but a challenge or a mistyped code is a step in a
// dialogue. So the page's script asks for the status in a header, under a 200, and puts it back.

/** In a request it asks for this. In an answer it holds the true status. */
export const STATUS_HEADER = 'Muster-Status';

/** Marks the redirect to sign in, whose `Location` the router keeps from the page's script. */
export const SIGN_IN_HEADER = 'Muster-Sign-In';

export function withQuietRefusals(send: typeof fetch): typeof fetch {
  return async (input, init) => {
    const headers = new Headers(init?.headers ?? (input instanceof Request ? input.headers : {}));
    headers.set(STATUS_HEADER, 'header');
    const response = await send(input, { ...init, headers });
    const status = Number(response.headers.get(STATUS_HEADER));
    return status ? new Response(response.body, { status, headers: response.headers }) : response;
  };
}
