// Sends forms to the API as JSON, and keeps the live parts of a page up to date. Forms.cs says how a form is written.
const { token, zone } = document.documentElement.dataset;

// Text that is no number is sent as it is, so that the server refuses it by name.
const number = text => text !== "" && Number.isFinite(Number(text)) ? Number(text) : text;

// A time on the market's clock as an instant. In the hour that is repeated, it is the first of the two.
function instant(local) {
  const format = new Intl.DateTimeFormat("sv", { timeZone: zone, dateStyle: "short", timeStyle: "medium" });
  const offsetAt = time => Date.parse(`${format.format(time).replace(" ", "T")}Z`) - time;
  const wall = Date.parse(`${local}Z`), day = 86_400_000;
  const offsets = [offsetAt(wall - day), offsetAt(wall + day)];
  return new Date(wall - (offsets.find(offset => offsetAt(wall - offset) === offset) ?? offsets[0])).toISOString();
}

const readers = {
  text: text => text,
  number,
  flag: text => text === "true",
  list: text => text.split(",").map(id => id.trim()).filter(Boolean),
  series: text => /[\s;]/.test(text) ? text.split(/[\s;]+/).filter(Boolean).map(number) : number(text),
  instant,
};

async function read(field) {
  const text = field.type === "text" ? field.value.trim() : field.value;
  if (JSON.parse(field.dataset.taken ?? "[]").includes(text)) throw new Error(`'${text}' is already registered.`);
  if (field.type === "datetime-local" && text !== "" && !/^[1-9]\d{3}-/.test(text)) {
    throw new Error(`${field.labels[0].textContent}: the year must be from 1000 to 9999.`);
  }
  if (field.type !== "file") return text === "" ? undefined : readers[field.dataset.type ?? "text"](text);
  try {
    return JSON.parse(await field.files[0].text());
  } catch (error) {
    throw new Error(`${field.files[0].name} is not JSON. ${error.message}`);
  }
}

// In a field's name, digits index a list and ~ marks an escaped key.
function put(into, [part, ...rest], value) {
  const key = part.startsWith("~") ? decodeURIComponent(part.slice(1)) : part;
  const inner = () => Object.hasOwn(into, key) && into[key] ? into[key] : /^\d+$/.test(rest[0]) ? [] : {};
  const next = rest.length ? put(inner(), rest, value) : value;
  return Object.defineProperty(into, key, { value: next, enumerable: true, writable: true, configurable: true });
}

// Drops what is left of a step or a product whose fields were all left empty.
function pruned(value) {
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, inner]) => [key, pruned(inner)]).filter(([, inner]) => inner !== undefined);
  return !entries.length ? undefined : Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

async function pageOf(answer) {
  if (!answer.ok) throw new Error(`The page could not be loaded again (${answer.status}).`);
  return new DOMParser().parseFromString(await answer.text(), "text/html");
}

const twin = (form, page) => [...page.forms].find(other => other.dataset.call === form.dataset.call);

// The names come too, since they hold places in the lists of the basis.
async function reread(form) {
  const fresh = twin(form, await pageOf(await fetch(location.href))), fields = fresh.querySelectorAll("[name]");
  form.dataset.basis = fresh.dataset.basis;
  form.querySelectorAll("[name]").forEach((field, i) => field.name = fields[i].name);
}

async function request(form) {
  if ("reread" in form.dataset) await reread(form);
  let [method, address] = form.dataset.call.split(" ");
  const headers = { "X-Headroom-Token": token || "none", "Content-Type": "application/json" };
  const [fields, files] = [JSON.parse(form.dataset.basis ?? "{}"), {}];
  if (form.querySelector("[data-taken]")) headers["If-None-Match"] = "*";
  for (const field of form.querySelectorAll("[name]")) {
    const whole = field.name === "" && field.files[0];
    if (whole) return [address, { method, headers: { ...headers, "Content-Type": `application/${field.dataset.type}` }, body: whole }];
    if (field.name.startsWith("{")) address = address.replace(field.name, encodeURIComponent(field.value));
    else put(field.type === "file" ? files : fields, field.name.split("."), await read(field));
  }

  const body = { ...pruned(fields), ...files };
  if (method !== "DELETE") return [address, { method, headers, body: JSON.stringify(body) }];
  return [`${address}${address.includes("?") ? "&" : "?"}${new URLSearchParams(body)}`, { method, headers }];
}

function tell(form, tone, lines) {
  const outcome = form.querySelector(".outcome") ?? document.querySelector(".toast");
  outcome.classList.remove("good", "bad");
  outcome.classList.add(tone);
  outcome.replaceChildren(...lines.map(line => Object.assign(document.createElement("p"), { textContent: line })));
}

function refuse(form, problem) {
  const errors = Object.entries(problem.errors ?? {});
  tell(form, "bad", errors.length ? errors.flatMap(([field, rules]) => rules.map(rule => field ? `${field}: ${rule}` : rule)) : [problem.detail]);

  // The server names an entry of a list by its place or by its id.
  const shape = path => path.replace(/^offer\./, "").replace(/\[(\d+)\]/g, ".$1").replace(/\[[^\]]*\]/g, ".0").replaceAll("~", "");
  for (const field of form.querySelectorAll("[name]")) {
    field.ariaInvalid = field.name && errors.some(([path]) => `${shape(path)}.`.startsWith(`${shape(field.name)}.`)) ? "true" : null;
  }
  form.querySelector("[aria-invalid]")?.focus();
}

// What the server last sent for each live element, so that one that has not changed is left alone.
const sources = new WeakMap();

// Puts a fresh copy of an element in its place, and keeps the focus on the same link.
async function refresh(element, address, signedOut = () => location.reload()) {
  const answer = await fetch(address);
  if (answer.status === 401) return signedOut();
  const fresh = (await pageOf(answer)).getElementById(element.id);
  const href = element.contains(document.activeElement) && document.activeElement.getAttribute("href");
  if (element.id !== "main" && (element.querySelector("details[open]") || fresh.outerHTML === sources.get(element))) return;
  sources.set(fresh, fresh.outerHTML);
  element.replaceWith(fresh);
  document.dispatchEvent(new Event("refreshed"));
  [...fresh.querySelectorAll("a")].find(link => link.getAttribute("href") === href)?.focus({ preventScroll: true });
}

async function accept(form, answer) {
  if ("next" in form.dataset) return form.dataset.next ? location.assign(form.dataset.next) : location.reload();

  // A key's secret is shown before anything else can fail, since there is no second showing.
  const secret = (await answer.json().catch(() => null))?.secret;
  const lines = secret ? ["Copy this key now. It is not shown again.", secret] : ["Stored."];
  const warning = decodeURIComponent(answer.headers.get("Headroom-Warning") ?? "");
  if (warning) lines.push(warning);
  tell(form, "good", lines);
  const stay = () => lines.push("Your session has ended. Once you have copied the key, load the page again to sign in.");
  await refresh(document.getElementById("main"), location.href, secret ? stay : undefined);
  const again = twin(form, document), fold = again?.closest("details");
  if (again && (secret || warning || !fold)) {
    fold?.setAttribute("open", "");
    tell(again, "good", lines);
  }
  (fold?.firstElementChild ?? again?.querySelector("button") ?? document.getElementById("main")).focus({ preventScroll: true });
  const toast = Object.assign(document.querySelector(".toast"), { textContent: `${form.querySelector("button").textContent}: done.` });
  setTimeout(() => toast.replaceChildren(), 5000);
}

document.addEventListener("submit", async event => {
  const form = event.target;
  if (!form.dataset.call) return;
  event.preventDefault();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  try {
    const answer = await fetch(...await request(form));
    if (answer.ok) await accept(form, answer);
    else refuse(form, { detail: `The server answered ${answer.status}.`, ...await answer.json().catch(() => null) });
  } catch (error) {
    const said = form.querySelector(".outcome.good")?.innerText.split("\n").filter(Boolean) ?? [];
    tell(form, "bad", [...said, error instanceof TypeError ? "The server did not answer. Load the page again to see what is stored." : error.message]);
  } finally {
    form.ariaBusy = null;
  }
});

async function follow() {
  const live = !document.hidden && document.querySelector("[data-live]");
  const stale = live && await refresh(live, live.dataset.live).then(() => false, () => true);
  document.body.classList.toggle("stale", Boolean(stale));
  setTimeout(follow, 3000);
}
setTimeout(follow, 3000);

// simulate --serve prints an address with the key after #, which a browser sends to no one. Signing in still takes a press.
const [offered, keyField] = [new URLSearchParams(location.hash.slice(1)).get("key"), document.querySelector(".sign-in [name=key]")];
if (offered) history.replaceState(null, "", location.pathname + location.search);
if (offered && keyField) keyField.value = offered;
