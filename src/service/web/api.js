/** A request that the service turned down. */
export class Refusal extends Error {
  /** @param {number} status @param {string} message @param {Fault[]} faults */
  constructor(status, message, faults = []) {
    super(message);
    this.status = status;
    this.faults = faults;
  }
}

export const NOT_FOUND = 404;
export const BAD_VALUE = 422;
const TOO_MANY = 429;
const PAUSE_MS = 1000;

/** A tag for a path, whose values stay one segment each. @param {TemplateStringsArray} parts @param {string[]} values */
export const path = (parts, ...values) => String.raw({ raw: parts }, ...values.map(encodeURIComponent));

/** @param {string} route */
export const apiAddress = (route) => `api/v1${route}`;

/**
 * A Blob is sent as it is, and anything else as JSON.
 * @param {string} method @param {string} route @param {unknown} [body] @returns {Promise<any>}
 */
export async function ask(method, route, body) {
  const reply = await fetch(apiAddress(route), {
    method,
    headers: { "X-Requested-With": "feedermarket" },
    body: body instanceof Blob ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Refusal(0, "The market did not answer, so nothing is confirmed. Check the connection, and try again.");
  });
  // A page asks once for each asset, so one who holds hundreds meets the limit on requests.
  if (reply.status === TOO_MANY && method === "GET") {
    await new Promise((resume) => setTimeout(resume, PAUSE_MS));
    return ask(method, route);
  }
  const value = await reply.json().catch(() => ({ error: `The server answered with status ${reply.status}` }));
  if (!reply.ok) throw new Refusal(reply.status, value.error, value.faults);
  return value;
}

/** Null where there is no such thing. @param {string} route */
export const askIfAny = (route) =>
  ask("GET", route).catch((error) => (error.status === NOT_FOUND ? null : Promise.reject(error)));
