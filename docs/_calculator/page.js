// The form, and its state in the address.

const [form, chooser, fieldList, summary, details] =
  ["calculator-form", "field-name", "fields", "summary", "details"].map((id) => document.getElementById(id));
const chosenEntry = () => CATALOG.find(({ name }) => name === chooser.value);
const controlOf = (field) => document.getElementById(`field-${field.name}`);
const textsOf = (entry) => Object.fromEntries(fieldsOf(entry).map((field) => [field.name, controlOf(field).value]));

function listStatistics() {
  for (const { name, group: [label], title } of CATALOG) {
    if (chooser.lastElementChild.label !== label) chooser.append(element("optgroup", { label }));
    chooser.lastElementChild.append(new Option(title, name));
  }
}

function fieldElement(field) {
  const id = `field-${field.name}`, shared = { id, "aria-describedby": `${id}-hint` };
  // A phone's pad of decimals has no minus.
  const typing = { type: "text", inputmode: field.kind === "whole" ? "numeric" : "text", spellcheck: false };
  const control = field.kind === "choice"
    ? element("select", shared, ...field.choices.map(({ value, label }) => new Option(label, value)))
    : element("input", { ...shared, ...typing, autocapitalize: "off" });
  control.value = field.default;
  return element("div", {}, element("label", { for: id }, field.label), control,
    element("small", { id: `${id}-hint` }, field.hint));
}

// Nothing carries over, since a field such as `dim` means different things to different tests.
function layOutFields() {
  const entry = chosenEntry();
  fieldList.replaceChildren(...(entry ? fieldsOf(entry).map(fieldElement) : []));
}

// A field without an effect is hidden, and a choice that the tables lack beside the other ones is disabled.
function narrowFields(entry) {
  const texts = textsOf(entry);
  for (const field of fieldsOf(entry)) controlOf(field).parentElement.hidden = !applies(field, texts);
  for (const field of entry.fields.filter(({ kind }) => kind === "choice")) {
    for (const option of controlOf(field).options) option.disabled = !goesWith(entry, texts, field.name, option.value);
  }
}

// The query that the form shows, and the text field whose keystrokes share the latest step of the history.
let shownQuery = null, typedIn = null;

function writeAddress(entry, control) {
  const texts = entry ? textsOf(entry) : {};
  const changed = (entry ? fieldsOf(entry) : []).filter((field) => applies(field, texts) && texts[field.name] !== field.default);
  const pairs = [["name", chooser.value], ...changed.map(({ name }) => [name, texts[name]])];
  shownQuery = entry ? `?${new URLSearchParams(pairs)}` : "";
  if (shownQuery === location.search) return;
  history[control && control === typedIn ? "replaceState" : "pushState"](null, "", shownQuery || location.pathname);
  typedIn = control?.type === "text" ? control : null;
}

/** Fills in the form. A parameter that it cannot take is a problem: without it the answer would be another case's. */
function readAddress() {
  const query = new URLSearchParams(location.search), faults = [];
  chooser.value = CATALOG.find(({ name }) => name === query.get("name"))?.name ?? "";
  layOutFields();
  const entry = chosenEntry();
  if (!entry) {
    if (query.has("name")) throw new Problem(null, `The address names an unknown statistic, “${query.get("name")}”, or one that only Python has.`);
    return;
  }
  for (const [key, text] of query) {
    const field = fieldNamed(entry, key);
    if (field) controlOf(field).value = text;
    // Links gather parts that mean nothing here, such as utm_source.
    else if (key !== "name" && !entry.pythonOnly.includes(key)) continue;
    const taken = key === "name" || (field && controlOf(field).value === text);
    if (!taken || query.getAll(key).length > 1) faults.push(`“${key}=${text}”`);
  }
  narrowFields(entry);
  for (const field of fieldsOf(entry)) {
    if (query.has(field.name) && !applies(field, textsOf(entry))) faults.push(`“${field.name}”`);
  }
  if (faults.length) {
    throw new Problem(null, `This form cannot take ${faults.join(", ")} from the address. Check it, and press Calculate.`);
  }
}

function show(announced, rest = [], faultyField = null) {
  for (const control of form.elements) control.removeAttribute("aria-invalid");
  if (faultyField) controlOf(faultyField).setAttribute("aria-invalid", true);
  summary.replaceChildren(...announced);
  details.replaceChildren(...rest);
  summary.removeAttribute("aria-busy");
}

function showProblem(problem) {
  if (problem instanceof Problem) return show([note(problem.message)], [], problem.field);
  show([note(`The calculator failed: ${problem}`)]);
  throw problem;
}

let latest = 0;

async function calculate() {
  const entry = chosenEntry(), turn = ++latest;
  if (!entry) return show([]);
  narrowFields(entry);
  show([element("p", {}, "Loading the table…")]);
  summary.setAttribute("aria-busy", true);
  try {
    const tables = await tablesOf(entry);
    // The user may have chosen again while the table was on its way.
    if (turn === latest) show(...answerTo(readRequest(entry, textsOf(entry), tables), tables));
  } catch (problem) {
    if (turn === latest) showProblem(problem);
  }
}

function update(control) {
  const done = calculate();
  writeAddress(chosenEntry(), control);
  return done;
}

function followAddress() {
  [shownQuery, typedIn] = [location.search, null];
  latest++;
  try {
    readAddress();
    calculate();
  } catch (problem) {
    showProblem(problem);
  }
}

form.addEventListener("input", (event) => {
  if (event.target === chooser) layOutFields();
  update(event.target);
});
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  typedIn = null;
  await update();
  summary.scrollIntoView({ block: "nearest" });
});
// A jump within the page leaves the form alone. A browser may empty the form of a page that it brings back.
addEventListener("popstate", () => location.search !== shownQuery && followAddress());
addEventListener("pageshow", (event) => event.persisted && setTimeout(followAddress));

listStatistics();
form.hidden = false;
followAddress();
