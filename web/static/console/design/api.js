// Calls to the JSON API.

/** An answer that is not a success. Status 0 means that none came. */
export class Refused extends Error {
  /**
   * @param {number} status
   * @param {any} body
   */
  constructor(status, body) {
    super(body?.error ?? (status ? `the server answered with status ${status}` : "the server could not be reached"));
    this.status = status;
    this.body = body;
  }
}

/**
 * @param {string} method
 * @param {string} url
 * @param {unknown} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function call(method, url, body, signal) {
  const response = await fetch(url, { method, signal, body: JSON.stringify(body), headers: { "Content-Type": "application/json" } }).catch(() => null);
  const reply = await response?.json().catch(() => null);
  if (!response?.ok || signal?.aborted) throw new Refused(response?.status ?? 0, reply);
  return reply;
}

/**
 * Posts a file. Fetch cannot report an upload's progress.
 * @param {string} url
 * @param {Blob} file
 * @param {(bytes: number) => void} sent
 * @returns {Promise<any>}
 */
export function post(url, file, sent) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", url);
    request.responseType = "json";
    request.upload.onprogress = (event) => sent(event.loaded);
    request.onloadend = () => (request.status >= 200 && request.status < 300 ? resolve(request.response) : reject(new Refused(request.status, request.response)));
    request.send(file);
  });
}

/**
 * @typedef {object} LibraryFile
 * @property {number} id
 * @property {string} name
 * @property {{kind: string, bytes: number, sample_rate: number, channels: number, seconds: number, loudness_lufs?: number, measurements?: number}} facts
 */

/** @returns {Promise<LibraryFile[]>} */
export function library() {
  return call("GET", "/api/v1/library");
}

/**
 * Groups files by their top folder, which is "" for loose files.
 * @param {LibraryFile[]} files
 */
export function byFolder(files) {
  /** @type {Map<string, LibraryFile[]>} */
  const folders = new Map();
  for (const file of files) {
    const folder = file.name.slice(0, Math.max(file.name.indexOf("/"), 0));
    folders.set(folder, [...(folders.get(folder) ?? []), file]);
  }
  return folders;
}
