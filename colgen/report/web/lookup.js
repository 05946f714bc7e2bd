// Choosing a door or a truck shows its freight. Names only ever become text nodes.

const MOST_MATCHES = 12;
const WIDEST_LANE = 9;

// Doors and then trucks, as `freight.py` lists them. An element's `data-choice` is a place here.
const choices = JSON.parse(document.getElementById("choices").textContent);
const [lookup, search, matches, chosen] = ["lookup", "search", "matches", "chosen"].map((id) =>
  document.getElementById(id),
);
const diagram = document.querySelector(".whole svg");
const doors = [...diagram.querySelectorAll(".door")];
const lanes = diagram.appendChild(shape("g", { class: "lanes" }));

const isDoor = (number) => number < doors.length;
const title = (number) => `${choices[number].kind} ${choices[number].name}`;
const folded = (text) => text.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();
const names = choices.map(({ name }) => folded(name));
const inNaturalOrder = new Intl.Collator("en", { numeric: true }).compare;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function shape(tag, attributes) {
  const made = document.createElementNS(diagram.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// A <button> cannot break across lines as a name must, nor stand in a diagram.
function asButton(target) {
  target.setAttribute("role", "button");
  target.setAttribute("tabindex", 0);
  return target;
}

function button(number, text = choices[number].name) {
  const made = element("bdi", text);
  made.dataset.choice = number;
  return asButton(made);
}

function note(text) {
  return Object.assign(element("p", text), { className: "quiet" });
}

function list(rows) {
  const item = ([left, right]) => element("li", left, element("span", right));
  return element("ul", ...rows.map(item));
}

function withDoor(number) {
  const { name, door } = choices[number];
  if (isDoor(number)) return button(number, `door ${name}`);
  return element("span", button(number), ", door ", element("bdi", choices[door].name));
}

function describe(number) {
  const { kind, about, door, trucks = [], lanes, rest } = choices[number];
  const parts = [element("h2", title(number)), element("p", about)];
  if (!isDoor(number)) parts[1].append(", at ", button(door, title(door)));
  if (trucks.length) {
    const rows = trucks.map((truck) => [button(truck), choices[truck].about]);
    parts.push(element("h3", "Trucks"), list(rows));
  }
  if (lanes.length) {
    const sends = /^(unloading|inbound)/.test(kind);
    const rows = lanes.map(([partner, units]) => [withDoor(partner), units]);
    parts.push(element("h3", sends ? "Freight to" : "Freight from"), list(rows));
  }
  return rest ? [...parts, note(rest)] : parts;
}

// The point of a door's outline that is nearest to another door.
function sill(door, towards) {
  const [own, other] = [door, towards].map((number) => doors[number].getBBox());
  const nearest = (axis, size) =>
    Math.min(Math.max(other[axis] + other[size] / 2, own[axis]), own[axis] + own[size]);
  return [nearest("x", "width"), nearest("y", "height")];
}

function drawLanes(number) {
  const { door } = choices[number];
  const loads = new Map();
  for (const [partner, units] of choices[number].lanes) {
    const other = choices[partner].door;
    loads.set(other, (loads.get(other) ?? 0) + Number(units));
  }
  const heaviest = Math.max(...loads.values());
  const lines = [...loads].map(([other, load]) => {
    const [[x1, y1], [x2, y2]] = [sill(door, other), sill(other, door)];
    const width = Math.max(1, (WIDEST_LANE * load) / heaviest);
    return shape("line", { x1, y1, x2, y2, "stroke-width": width });
  });
  lanes.append(...lines);
  for (const other of loads.keys()) doors[other].classList.add("partner");
}

function clear() {
  for (const marked of document.querySelectorAll(".chosen, .partner")) {
    marked.classList.remove("chosen", "partner");
  }
  lanes.replaceChildren();
  matches.replaceChildren();
  chosen.replaceChildren(note("Or choose one on the page, to see its freight."));
}

function choose(number) {
  const { door } = choices[number];
  clear();
  chosen.replaceChildren(...describe(number));
  drawLanes(number);
  const own = `main [data-choice="${number}"], main [data-choice="${door}"]`;
  for (const named of document.querySelectorAll(own)) named.classList.add("chosen");
  const [frame, box] = [diagram.parentNode, doors[door]].map((e) => e.getBoundingClientRect());
  if (box.left < frame.left || box.right > frame.right) {
    diagram.parentNode.scrollLeft += box.left - frame.left - frame.width / 2;
  }
}

// The name itself comes first, then those that begin with it.
function matching(text) {
  const rank = (number) => (names[number] === text ? 0 : names[number].startsWith(text) ? 1 : 2);
  return [...names.keys()]
    .filter((number) => names[number].includes(text))
    .sort((a, b) => rank(a) - rank(b) || inNaturalOrder(names[a], names[b]));
}

function showMatches() {
  clear();
  const text = folded(search.value.trim());
  if (!text) return;
  const found = matching(text);
  const rows = found.slice(0, MOST_MATCHES).map((number) => [withDoor(number), choices[number].kind]);
  const more = found.length - rows.length;
  matches.append(list(rows));
  const advice = more ? `and ${more} more` : "Enter chooses the first.";
  chosen.replaceChildren(note(found.length ? advice : "No truck or door has that in its name."));
}

function stepThroughMatches(step) {
  const stops = [search, ...matches.querySelectorAll("[role=button]")];
  stops[stops.indexOf(document.activeElement) + step]?.focus();
}

function chooseAt(target) {
  const named = target?.closest("[data-choice]");
  if (!named) return;
  // A button in the panel is about to go, and would take the keyboard's place with it.
  if (lookup.contains(document.activeElement) && document.activeElement !== search) chosen.focus();
  choose(Number(named.dataset.choice));
}

function onKey(event) {
  const { key, target } = event;
  const isSearching = target === search || matches.contains(target);
  if (key === "Escape") {
    search.value = "";
    if (lookup.contains(target)) search.focus();
    clear();
  } else if (key === "/" && target !== search) search.focus();
  else if (key === "Enter" && target === search) chooseAt(matches.querySelector("[role=button]"));
  else if (key === "ArrowDown" && isSearching) stepThroughMatches(1);
  else if (key === "ArrowUp" && isSearching) stepThroughMatches(-1);
  else if ((key === "Enter" || key === " ") && target.matches("[role=button]")) chooseAt(target);
  else return;
  event.preventDefault();
}

document.querySelectorAll("bdi[data-choice]").forEach(asButton);
doors.forEach((door, number) => asButton(door).setAttribute("aria-label", title(number)));
diagram.classList.add("live");
document.addEventListener("click", (event) => chooseAt(event.target));
document.addEventListener("keydown", onKey);
search.addEventListener("input", showMatches);
clear();
lookup.hidden = false;
