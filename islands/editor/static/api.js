// Requests to the server. Paths are relative, since the page's own holds the secret.

const GONE = "the editor does not answer. If it has ended, start “islands edit” again. " +
  "This last step was not made; your changes before it are kept as a draft";

export const get = (name, query = {}) => request(`api/${name}?${new URLSearchParams(query)}`);

export const post = (name, body, signal) => request(`api/${name}`, {
  method: "POST",
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify(body),
  signal,
});

async function request(path, options) {
  const response = await fetch(path, options).catch((error) => {
    throw error.name === "AbortError" ? error : Object.assign(new Error(GONE), { lasting: true });
  });
  if (response.ok) return response.json();
  const fallback = response.status === 403 ? GONE : "the editor failed; its terminal says why";
  const { error, conflict } = await response.json().catch(() => ({}));
  throw Object.assign(new Error(error ?? fallback), { conflict, lasting: !error || !!conflict });
}
