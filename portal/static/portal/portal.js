// Conveniences only: every page works without this file.
"use strict";

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-ticks-all]")) {
    for (const box of target.closest("table").querySelectorAll("tbody input[type=checkbox]")) {
      box.checked = target.checked;
    }
  }
  showRelevantFields();
});

document.addEventListener("keydown", (event) => {
  const search = document.getElementById("find");
  if (event.key === "/" && search && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    search.focus();
  }
  if (event.key === "Escape") closeDropdowns(null);
});

document.addEventListener("click", ({ target }) => closeDropdowns(target));

// With Shift, by mouse or by the space bar, a tick reaches every row since the one before.
let lastTicked = null;
document.addEventListener("click", ({ target, shiftKey }) => {
  if (!target.matches("tbody td:first-child input[type=checkbox]")) return;
  const boxes = [...target.closest("tbody").querySelectorAll("td:first-child input[type=checkbox]")];
  const [from, to] = [boxes.indexOf(lastTicked), boxes.indexOf(target)].sort((a, b) => a - b);
  if (shiftKey && from >= 0) for (const box of boxes.slice(from, to + 1)) box.checked = target.checked;
  lastTicked = target;
});

function closeDropdowns(clicked) {
  for (const dropdown of document.querySelectorAll(".dropdown[open]")) {
    if (!dropdown.contains(clicked)) dropdown.open = false;
  }
}

// data-only-if="type=third_party omnibus": the field applies only while `type` has one of those values.
function showRelevantFields() {
  for (const input of document.querySelectorAll("[data-only-if]")) {
    const [name, values] = input.dataset.onlyIf.split("=");
    const applies = values.split(" ").includes(input.form.elements[name].value);
    input.disabled = !applies;
    input.closest(".field").hidden = !applies;
  }
}

// A list that refreshes itself must not take away what the person is in the middle of.
function keepWorkInHand(event) {
  const list = event.detail.elt;
  if (list.querySelector("input:checked") || list.contains(document.activeElement)) event.preventDefault();
}
document.addEventListener("htmx:beforeRequest", keepWorkInHand);
document.addEventListener("htmx:beforeSwap", keepWorkInHand);

// The page behind a refresh is the sign-in page once the session has timed out.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname.startsWith("/auth/")) location.reload();
});

// A browser set to US English draws its date fields month first, beside pages that are all day first.
// There the field becomes text, typed day first and sent as ISO.
function putDayFirst() {
  const parts = new Intl.DateTimeFormat().formatToParts(new Date());
  if (parts[0].type !== "month") return;
  const year = document.documentElement.lang === "es" ? "aaaa" : "yyyy";
  for (const input of document.querySelectorAll("input[type=date], input[type=datetime-local]")) {
    const iso = input.getAttribute("value") ?? "";
    input.placeholder = `dd/mm/${year}${input.type === "date" ? "" : " hh:mm"}`;
    input.type = "text";
    input.value = iso.replace(/^(\d{4})-(\d\d)-(\d\d)T?/, "$3/$2/$1 ").trim();
    input.form.addEventListener("formdata", ({ formData }) => {
      const typed = input.value.trim().match(/^(\d\d?)[/.-](\d\d?)[/.-](\d{4})(.*)$/);
      if (!typed || input.disabled) return;
      const [, day, month, fullYear, hour] = typed;
      formData.set(input.name, `${fullYear}-${month.padStart(2, "0")}-${day.padStart(2, "0")}${hour.replace(" ", "T")}`);
    });
  }
}

// A wide page has no button to unfold the menu, so turning a tablet must do it.
const narrow = matchMedia("(max-width: 900px)");
function foldMenu() {
  document.querySelector("[data-folds-on-phones]")?.toggleAttribute("open", !narrow.matches);
}

putDayFirst();
showRelevantFields();
foldMenu();
narrow.addEventListener("change", foldMenu);
