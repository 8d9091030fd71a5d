"use strict";
// The twin of study/interview.py. Its draws stay as they are, and each answer weighs them anew.
const data = JSON.parse(document.getElementById("asked").textContent);
const byId = id => document.getElementById(id), size = data.names.length;
const draws = new Float32Array(Uint8Array.from(atob(data.draws), c => c.charCodeAt(0)).buffer);
const count = draws.length / (size + 1), JUDGED_ON = 500;
const store = `seaweigh ${data.draws.slice(0, 64)}`;

// Each answer is the place of a pair, and 0 or 1 for the route that was taken.
let answers = [], asked = 0;
try { answers = JSON.parse(localStorage.getItem(store)) ?? []; } catch { /* storage is off */ }

const routesOf = pair => data.pairs[pair].slice(1).map(at => data.totals[data.pairs[pair][0]][at]);
const apart = data.pairs.map((_, pair) => {
  const [a, b] = routesOf(pair);
  return a.map((total, k) => b[k] - total);
});

function cost(draw, totals) {
  let sum = 0;
  for (let k = 0; k < size; k++) sum += draws[draw * (size + 1) + k] * totals[k] / data.scales[k];
  return sum;
}

function chanceOfFirst(draw, pair) {
  const odds = draws[draw * (size + 1) + size] * cost(draw, apart[pair]);
  return data.lapse / 2 + (1 - data.lapse) / (1 + Math.exp(-odds));
}

// Draws from the posterior, by systematic resampling.
function likelyDraws() {
  const logs = Float64Array.from({length: count}, (_, draw) => answers.reduce(
    (sum, [pair, taken]) => sum + Math.log(Math.abs(taken - chanceOfFirst(draw, pair))), 0));
  const most = logs.reduce((a, b) => Math.max(a, b)), weights = logs.map(each => Math.exp(each - most));
  const step = weights.reduce((a, b) => a + b) / JUDGED_ON, picked = [];
  let due = step / 2;
  weights.forEach((weight, draw) => {
    for (due -= weight; due < 0; due += step) picked.push(draw);
  });
  return picked;
}

const entropy = p => -p * Math.log2(p) - (1 - p) * Math.log2(1 - p);
const mean = values => values.reduce((a, b) => a + b, 0) / values.length;

function information(pair, likely) {
  const chances = likely.map(draw => chanceOfFirst(draw, pair));
  return entropy(mean(chances)) - mean(chances.map(entropy)) - answers.filter(([old]) => old === pair).length;
}

function leastRegret(routes, likely) {
  const costs = routes.map(totals => likely.map(draw => cost(draw, totals)));
  return Math.min(...costs.map(mean)) - mean(likely.map((_, at) => Math.min(...costs.map(each => each[at]))));
}

function ask() {
  try { localStorage.setItem(store, JSON.stringify(answers)); } catch { /* storage is off */ }
  const likely = likelyDraws(), told = data.pairs.map((_, pair) => information(pair, likely));
  asked = told.indexOf(Math.max(...told));
  const [voyage, ...places] = data.pairs[asked], routes = routesOf(asked), given = answers.length + data.earlier.length;
  for (const map of document.querySelectorAll("#interview svg")) {
    map.style.display = map.id === `voyage-${voyage}` ? "" : "none";
    map.querySelectorAll("polyline").forEach((line, at) => line.setAttribute("class", "ab"[places.indexOf(at)] ?? ""));
  }
  ["a", "b"].forEach((side, own) => document.querySelectorAll(`.total-${side}`).forEach((cell, k) => {
    const digits = {minimumFractionDigits: data.digits[k], maximumFractionDigits: data.digits[k]};
    const texts = routes.map(each => each[k].toLocaleString("en", digits));
    cell.textContent = texts[own];
    cell.style.fontWeight = texts[0] !== texts[1] && routes[own][k] < routes[1 - own][k] ? "bold" : "";
  }));
  const settled = mean(data.totals.map(each => leastRegret(each, likely))) < data.little;
  byId("number").textContent = given + 1;
  byId("progress").textContent = settled && given ? "More questions would change little. You can save your answers now." : "";
  byId("undo").disabled = !answers.length;
  byId("save").disabled = !given;
}

function save() {
  const choices = [...data.earlier, ...answers.map(([pair, taken]) => taken ? routesOf(pair).reverse() : routesOf(pair))];
  const heading = name => `"${name.replace(/^(?=[-=+@])/, "'").replaceAll('"', '""')}"`;
  const rows = choices.flatMap((routes, at) => routes.map((totals, place) => [at + 1, place ? 0 : 1, ...totals]));
  const text = [["situation", "chosen", ...data.names.map(heading)], ...rows].map(row => `${row.join(",")}\n`);
  const href = URL.createObjectURL(new Blob(text, {type: "text/csv"}));
  Object.assign(document.createElement("a"), {href, download: "answers.csv"}).click();
}

["take-a", "take-b"].forEach((id, taken) => byId(id).addEventListener("click", () => {
  answers.push([asked, taken]);
  ask();
}));
byId("undo").addEventListener("click", () => {
  answers.pop();
  ask();
});
byId("save").addEventListener("click", save);
ask();
