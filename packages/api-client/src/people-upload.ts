/**
 * The body and headers for an import of people: its files, and the sites that they may name, of
 * which the identity provider knows nothing.
 */
export async function peopleUpload(
  files: File[],
  sites: { key: string; name: string }[],
): Promise<{ body: Blob; headers: Record<string, string> }> {
  const form = new FormData();
  for (const file of files) form.append('file', file);
  form.set('sites', JSON.stringify(sites.map(({ key, name }) => ({ key, name }))));
  const encoded = new Response(form);
  const headers = { 'content-type': encoded.headers.get('content-type') ?? '' };
  return { headers, body: await encoded.blob() };
}
