// Starts the session without a click. Enrolment is a form, so that a program that
// merely previews the link, as mail and chat do, takes no place in the study.

import { one } from "./dom.js";

const form = /** @type {HTMLFormElement} */ (one(document, "form"));
one(form, "button").hidden = true;
form.submit();
