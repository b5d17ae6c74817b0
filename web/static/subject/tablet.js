// Asks for this page again and again, until the server sends it on to a session.

import { request } from "./api.js";

async function wait() {
  const response = await request(location.href).catch(() => null);
  if (response?.redirected) location.replace(response.url);
  else setTimeout(wait, 1000);
}

void wait();
