// Picks a point of the front, by a click or by weights, and shows its route. explorer.py makes the data.
"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const front = JSON.parse(byId("front").textContent);
const sliders = all(".weight");
const PLOT = { left: 66, right: 405, top: 10, bottom: 295 };
let picked = 0;
let places = [];

const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const packed = front.routes && new DataView(bytes(front.routes.packed).buffer);
const heights = front.waves && bytes(front.waves.packed);
const fixed = (value, digits) =>
  digits > 8
    ? value.toPrecision(4)
    : value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// As `seaweigh rank`: the highest weighted sum of merits, with ties going to the first in its order.
function best(weights) {
  const scores = front.merits.map((row) => row.reduce((sum, x, k) => sum + x * weights[k], 0));
  const top = Math.max(...scores);
  return front.tieOrder.find((row) => scores[row] >= top * (1 - 1e-12));
}

function rates(weights) {
  if (!front.rates || !weights[front.rates.base]) return "";
  const { base, unit, others } = front.rates;
  const worth = ({ at, ratio }) => Number(((ratio * weights[at]) / weights[base]).toPrecision(3));
  return `These weights value ${others.map((each) => `${each.one} at ${worth(each)} ${unit}`).join(", and ")}.`;
}

function weigh() {
  const weights = sliders.map((slider) => Number(slider.value));
  const sum = weights.reduce((a, b) => a + b);
  all(".share").forEach((cell, k) => (cell.textContent = sum ? fixed(weights[k] / sum, 2) : ""));
  const pairs = front.names.map((name, k) => `${name}=${weights[k]}`).join(",");
  const quoted = /^[\w=,.-]+$/.test(pairs) ? pairs : `'${pairs.replaceAll("'", "'\\''")}'`;
  byId("command").textContent = `seaweigh rank front.json --weights ${quoted}`;
  byId("rates").textContent = rates(weights);
  if (sum) pick(best(weights), `is the best ${front.winners ? "" : "kept "}at these weights.`);
  else pick(picked, "stays. Give some criterion a weight.");
}

function pick(row, why) {
  const unreached = front.supported && !front.supported[row];
  picked = row;
  byId("point").value = front.points[row];
  byId("why").value = why ?? `is picked by hand.${unreached ? " No weights select it." : ""}`;
  all(".total").forEach((cell, k) => (cell.textContent = fixed(front.values[row][k], front.digits[k])));
  byId("picked").setAttribute("transform", `translate(${places[row]})`);
  if (front.nodes) byId("nodes").textContent = front.nodes[row];
  if (!packed) return;
  for (const id of ["halo", "route"]) byId(id).setAttribute("points", outline(row));
  sail();
}

function plot() {
  const svg = byId("plot");
  svg.replaceChildren();
  const axes = [byId("across"), byId("up")].map((select, up) => {
    const k = select.selectedIndex;
    const [low, high] = front.limits[k];
    const [from, to] = up ? [PLOT.bottom, PLOT.top] : [PLOT.left, PLOT.right];
    const place = (value) => from + ((value - low) / (high - low)) * (to - from);
    for (const [value, label] of front.ticks[k]) {
      const at = place(value);
      const d = up ? `M${PLOT.left} ${at}H${PLOT.right}` : `M${at} ${PLOT.top}V${PLOT.bottom}`;
      const [x, y] = up ? [PLOT.left - 4, at + 4] : [at, PLOT.bottom + 16];
      add(svg, "path", { d, class: "grid" });
      add(svg, "text", { x, y, "text-anchor": up ? "end" : "middle" }, label);
    }
    const middle = (from + to) / 2;
    const transform = up ? `translate(13 ${middle}) rotate(-90)` : `translate(${middle} 332)`;
    add(svg, "text", { transform, "text-anchor": "middle" }, select.selectedOptions[0].text);
    return (row) => place(row[k]);
  });
  places = front.values.map((row) => axes.map((axis) => axis(row)));
  const size = places.length > 300 ? 1.4 : 2.4;
  for (const strong of [false, true]) {
    places.forEach(([cx, cy], row) => {
      if (Boolean(front.supported?.[row] ?? true) !== strong) return;
      add(svg, "circle", { cx, cy, r: strong ? 1.5 * size : size, class: strong ? "supported" : "" });
    });
  }
  add(svg, "circle", { id: "picked", r: 8, transform: `translate(${places[picked]})` });
}

function click(event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    byId("plot").getScreenCTM().inverse(),
  );
  const away = places.map(([px, py]) => Math.hypot(px - x, py - y));
  pick(away.indexOf(Math.min(...away)));
}

// A route's rows of x, y and hours.
function line(row) {
  const { starts, units } = front.routes;
  return Array.from({ length: starts[row + 1] - starts[row] }, (_, step) =>
    units.map((unit, k) => unit * packed.getUint16(6 * (starts[row] + step) + 2 * k, true)),
  );
}

const outline = (row) => line(row).map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

function sail() {
  const hour = Number(byId("clock").value);
  const way = line(picked);
  const later = way.findIndex((point) => point[2] > hour);
  const next = later < 0 ? way.length - 1 : Math.max(later, 1);
  const [[x0, y0, t0], [x1, y1, t1]] = [way[next - 1], way[next]];
  const part = later < 0 ? 1 : (hour - t0) / (t1 - t0);
  const turn = (Math.atan2(y1 - y0, x1 - x0) * 180) / Math.PI;
  const place = `${x0 + part * (x1 - x0)} ${y0 + part * (y1 - y0)}`;
  byId("ship").setAttribute("transform", `translate(${place}) rotate(${turn})`);
  const time = new Date(1000 * (front.depart + 3600 * hour)).toISOString().slice(0, 16);
  byId("when").value = `${time.replace("T", " ")}Z, hour ${fixed(hour, 1)}${later < 0 ? ": arrived" : ""}`;
}

function paintWaves() {
  const { across, down, frames, colours } = front.waves;
  const at = (Number(byId("clock").value) / front.hours) * (frames - 1);
  const first = Math.min(Math.floor(at), frames - 2);
  const image = new ImageData(across, down);
  for (let cell = 0; cell < across * down; cell++) {
    const [a, b] = [first, first + 1].map((frame) => heights[frame * across * down + cell]);
    if (a === 255 || b === 255) continue; // no data
    image.data.set(colours[Math.round(a + (at - first) * (b - a))], 4 * cell);
  }
  const canvas = Object.assign(byId("waves"), { width: across, height: down });
  canvas.getContext("2d").putImageData(image, 0, 0);
}

const count = front.points.length;
byId("up").selectedIndex = Math.min(1, front.names.length - 1);
for (const id of ["across", "up"]) byId(id).addEventListener("change", plot);
for (const slider of sliders) slider.addEventListener("input", weigh);
byId("plot").addEventListener("click", click);
byId("previous").addEventListener("click", () => pick((picked + count - 1) % count));
byId("next").addEventListener("click", () => pick((picked + 1) % count));
if (packed) {
  for (let row = 0; row < count; row += Math.ceil(count / 40)) {
    add(byId("others"), "polyline", { points: outline(row) });
  }
  byId("clock").addEventListener("input", sail);
}
if (heights) {
  byId("clock").addEventListener("input", paintWaves);
  paintWaves();
}
plot();
weigh();
