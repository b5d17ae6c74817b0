// Keeps a preview's list of pages at the page that is shown.

const list = /** @type {HTMLSelectElement} */ (document.querySelector(".preview select"));
const progress = document.querySelector("progress");

if (progress) {
  const follow = () => (list.selectedIndex = progress.value);
  new MutationObserver(follow).observe(progress, { attributeFilter: ["value"] });
  follow();
}
