// Starts the session without a click. Enrolment is a form, so that a program that
// merely previews the link, as mail and chat do, takes no place in the study.

const [form] = document.forms;
form.hidden = true;
form.submit();
