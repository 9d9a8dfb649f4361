// The form. It knows the kinds of value in the schema, and no key of any model.

import { make } from "./elements.js";
import { isQuantity, isTable } from "./schema.js";

const keyOf = (place) => place.join(".");
const sentence = (node) => (node.description ?? "").split("\n\n")[0].replaceAll("`", "");
const gap = () => make("span", { className: "gap" });
const rounded = (value) => Number(value.toPrecision(10));

// A value as it would be typed after `--set KEY=`.
function typed(value, inside = false) {
  if (Array.isArray(value)) return `[${value.map((each) => typed(each, true)).join(", ")}]`;
  if (!isTable(value)) return inside && typeof value === "string" ? JSON.stringify(value) : String(value ?? "");
  const pairs = Object.entries(value).map(([key, each]) => `${JSON.stringify(key)} = ${typed(each, true)}`);
  return `{ ${pairs.join(", ")} }`;
}

// All that decides which fields there are.
function shapeOf(value) {
  if (typeof value !== "object") return "";
  return [value.kind, value.method, Object.entries(value).map(([key, each]) => [key, shapeOf(each)])];
}

// The mean of a distribution, if its own keys tell it.
function meanOf({ dist, mean, low, high, mode }) {
  const bounded = ["uniform", "triangular"].includes(dist) ? (low + (mode ?? (low + high) / 2) + high) / 3 : NaN;
  return mean ?? (Number.isFinite(bounded) ? rounded(bounded) : undefined);
}

// A distribution of another family, about the same mean and as wide.
function inFamily(old, dist) {
  const { mean: given, sd: spread, cov, low, high, mode, ...rest } = old;
  const mean = given ?? (low + (mode ?? (low + high) / 2) + high) / 3;
  const sd = spread ?? (cov === undefined ? (high - low) / Math.sqrt(mode === undefined ? 12 : 24) : cov * Math.abs(mean));
  if (!Number.isFinite(mean + sd)) return { ...old, dist };
  const near = (value) => Number(value.toPrecision(4));
  const ends = (widths) => ({ low: near(mean - widths * sd), high: near(mean + widths * sd) });
  if (dist === "uniform") return { ...rest, dist, ...ends(Math.sqrt(3)) };
  if (dist === "triangular") return { ...rest, dist, ...ends(Math.sqrt(6)), mode: near(mean) };
  const moments = given === undefined ? { ...rest, mean: near(mean), sd: near(sd) } : old;
  return { ...(dist === "beta" ? { dist, ...ends(3) } : {}), ...moments, dist };
}

export class Form {
  constructor(element, schema, change) {
    Object.assign(this, { element, schema, change, folded: new Map(), problems: [], densities: {} });
  }

  show(data, classes) {
    this.data = data;
    const shape = JSON.stringify([shapeOf(data), classes]);
    if (shape !== this.shape) {
      const active = this.element.contains(document.activeElement) && document.activeElement;
      const typing = active && active.dataset.shown !== active.value && active.localName === "input" && active.value;
      [this.shape, this.holders, this.inputs, this.curves, this.openers] = [shape, new Map(), [], new Map(), new Map()];
      this.element.replaceChildren(...this.keys(this.schema.study(classes), data, []));
      if (active) this.refocus(active.dataset.name ?? "", typing);
      this.mark(this.problems, this.densities);
    }
    for (const [input, place] of this.inputs) {
      const value = typed(this.at(place));
      const typing = input === document.activeElement && input.value !== (input.dataset.shown ?? input.value);
      if (!typing && !("refused" in input.dataset)) input.value = value;
      // An expression has no number to be the mean.
      const randomiser = input.parentElement.querySelector("[data-name$=':chance']");
      if (randomiser) randomiser.disabled = typeof this.at(place) === "string" && value !== "";
      input.dataset.shown = value;
    }
  }

  // Put the keyboard back where it was, or as near as there still is a place.
  refocus(name, typing) {
    const named = [...this.element.querySelectorAll("[data-name]")];
    const same = named.find((each) => each.dataset.name === name);
    if (same && typing) {
      Object.assign(same, { value: typing }).dataset.shown = "";
      // The browser sees no change in a value that was put there.
      const take = () => same.isConnected && same.value !== same.dataset.shown && same.onchange();
      same.addEventListener("blur", () => setTimeout(take));
      same.addEventListener("keyup", (event) => event.key === "Enter" && take());
    }
    for (let key = name.split(":")[0]; !same && key; key = key.split(".").slice(0, -1).join(".")) {
      const near = named.find((each) => each.dataset.name.startsWith(key));
      if (near) return near.focus();
    }
    same?.focus();
  }

  at(place) {
    return place.reduce((holder, part) => holder?.[part], this.data);
  }

  // Show each mistake at the field that it names, or at the table around it; and each density.
  mark(problems, densities = this.densities) {
    Object.assign(this, { problems, densities });
    for (const each of this.element.querySelectorAll(".mistake")) each.remove();
    for (const each of this.element.querySelectorAll("[aria-invalid]")) each.ariaInvalid = null;
    for (const problem of problems) {
      let key = problem.split(/[:,\s]/)[0];
      if (problem.startsWith(`${key}: is missing`) && !this.holders.has(key)) this.openers.get(key.replace(/\.?[^.]*$/, ":more"))?.();
      while (key && !this.holders.has(key)) key = key.split(".").slice(0, -1).join(".");
      const holder = this.holders.get(key);
      holder?.firstChild.after(make("p", { className: "mistake" }, problem));
      holder?.querySelector(":scope > .line > input, :scope > .line > select")?.setAttribute("aria-invalid", "true");
      for (let above = holder; above; above = above.parentElement.closest("details")) above.open = true;
    }
    for (const [key, holder] of this.curves ?? []) holder.replaceChildren(...this.curve(densities[key]));
  }

  curve(density) {
    if (!density) return [];
    const [svg, shape] = ["svg", "polygon"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
    const points = density.pdf.map((pdf, at) => `${(76 * at) / (density.pdf.length - 1)},${23 - 22 * pdf}`);
    shape.setAttribute("points", `0,23 ${points.join(" ")} 76,23`);
    svg.append(shape);
    return [svg, density.words];
  }

  button(place, job, words, title, changes) {
    const button = make("button", { className: "small", title, ariaLabel: `${title}: ${keyOf(place)}` }, words);
    button.dataset.name = `${keyOf(place)}:${job}`;
    button.onclick = (event) => (event.preventDefault(), this.change(changes()));
    return button;
  }

  remover(place) {
    return this.button(place, "remove", "×", "Remove", () => [{ place }]);
  }

  // A table that folds. Its fields are made when it is first opened.
  fold(name, className, open, heading, fields) {
    const keys = make("div", { className: "keys" }), summary = make("summary", {}, heading);
    const details = make("details", { className, open: this.folded.get(name) ?? open }, summary, keys);
    const fill = () => details.open && !keys.firstChild && keys.append(...fields().filter(Boolean));
    summary.dataset.name = name;
    details.ontoggle = () => (this.folded.set(name, details.open), fill());
    this.openers.set(name, () => ((details.open = true), fill()));
    if (className) fill();
    else keys.append(...fields().filter(Boolean));
    return details;
  }

  // The fields of a table: those that it has or needs, and the rest behind "more keys".
  keys(node, table, place) {
    const known = node.properties ?? {}, needed = node.required ?? [];
    const field = (key) => {
      const form = known[key] ?? node.additionalProperties ?? Object.values(node.patternProperties ?? {})[0];
      return this.field(form, table[key], [...place, key], key in table && !needed.includes(key));
    };
    const given = [...new Set([...Object.keys(table), ...needed])];
    const absent = Object.keys(known).filter((key) => !given.includes(key));
    const heading = `${absent.length} more ${absent.length > 1 ? "keys" : "key"}`;
    const more = absent.length > 0 && this.fold(`${keyOf(place)}:more`, "more", false, heading, () => absent.map(field));
    return [...given.map(field), node.properties ? more : this.namer(node, place)].filter(Boolean);
  }

  // A field that adds a key of the user's own naming, such as a soil.
  namer(node, place) {
    const input = make("input", { placeholder: "a new name", ariaLabel: `A new name in ${keyOf(place)}` });
    input.dataset.name = `${keyOf(place)}:new`;
    input.onchange = () => {
      const name = input.value.trim();
      input.value = "";
      if (!name || this.at([...place, name]) !== undefined) return;
      this.change([{ place: [...place, name], value: this.schema.blank(node.additionalProperties) }]);
    };
    return make("div", { className: "field line" }, input);
  }

  field(node, value, place, removable) {
    const form = this.schema.formOf(node, value), name = String(place.at(-1));
    const meaning = sentence(form) && make("p", { className: "meaning" }, sentence(form));
    const remover = removable && this.remover(place);
    let holder;
    if (isQuantity(form) && isTable(value)) holder = this.random(form, value, place, meaning, remover);
    else if (!["object", "array"].includes(form.type)) holder = this.single(form, place, meaning, remover);
    else if (value === undefined) {
      const adder = this.button(place, "add", "add", "Add", () => [{ place, value: this.schema.blank(form) }]);
      holder = make("div", { className: "field" }, make("div", { className: "line" }, make("label", {}, name), adder), meaning);
    } else if (form.type === "object" && isTable(value)) {
      holder = this.fold(keyOf(place), "", true, [name, remover], () => [meaning, ...this.keys(form, value, place)]);
    } else if (form.prefixItems && Array.isArray(value)) {
      const parts = value.map((each, at) => this.field(form.prefixItems[at], each, [...place, at], false));
      const row = make("div", { className: value.some(Array.isArray) ? "" : "row" }, parts, remover);
      holder = make("div", {}, typeof place.at(-1) === "number" ? row : [make("div", {}, name), meaning, row]);
    } else if (form.type === "array" && Array.isArray(value)) {
      holder = this.fold(keyOf(place), "", value.length <= 12, [name, remover], () => [meaning, ...this.items(form, value, place)]);
    } else holder = this.single({}, place, meaning, remover);
    this.holders.set(keyOf(place), holder);
    return holder;
  }

  items(form, list, place) {
    const next = () => {
      const now = this.at(place);
      return [{ place: [...place, now.length], value: now.at(-1) ?? this.schema.blank(form.items) }];
    };
    // A point of a line can be followed by a new one, halfway to the next.
    const inserter = (at) => this.button([...place, at], "insert", "+", "Add a point after", () => {
      const now = this.at(place), middle = now[at].map((x, axis) => rounded((x + now[at + 1][axis]) / 2));
      return [{ place, value: now.toSpliced(at + 1, 0, middle) }];
    });
    const isPoint = (each) => Array.isArray(each) && each.every((x) => typeof x === "number");
    const fields = list.map((each, at) => {
      const field = this.field(form.items, each, [...place, at], true);
      if (isPoint(each)) {
        const last = !isPoint(list[at + 1]), button = inserter(at);
        button.style.visibility = last ? "hidden" : "";
        field.querySelector(".row")?.append(button);
      }
      return field;
    });
    return [...fields, this.button(place, "append", "add one", "Add one more", next)];
  }

  random(form, value, place, meaning, remover) {
    const curve = make("span", { className: "density" });
    this.curves.set(keyOf(place), curve);
    const fixer = this.button(place, "chance", "=", "Make it a number", () => {
      return [{ place, value: meanOf(this.at(place)) ?? this.densities[keyOf(place)]?.median ?? "" }];
    });
    const unit = make("span", { className: "unit" }, form["x-unit"]);
    const line = make("div", { className: "line" }, make("label", {}, String(place.at(-1))), curve, unit, fixer, remover || gap());
    const keys = make("div", { className: "keys" }, this.keys(this.schema.distribution, value, place));
    return make("div", { className: "field random" }, line, meaning, keys);
  }

  single(form, place, meaning, remover) {
    const key = keyOf(place), value = this.at(place);
    const options = form.enum ?? (form.const ? [form.const] : form.type === "boolean" && [true, false]);
    const shown = form.default === undefined ? "" : typed(form.default);
    const input = options
      ? make("select", {}, [...new Set(["", ...options, value ?? ""].map(String))].map((each) => make("option", { value: each }, each || (shown && `(${shown})`))))
      : make("input", { placeholder: shown, spellcheck: false });
    Object.assign(input, { id: `key-${key}`, ariaLabel: key, value: typed(value) });
    Object.assign(input.dataset, { name: key, shown: input.value });
    input.onchange = async () => {
      const text = (input.dataset.shown = input.value);
      let change = form.type === "string" || form.enum ? { place, value: text } : { place, typed: text };
      if (!text.trim() && typeof place.at(-1) === "string") change = { place };
      else if (form.enum === this.schema.families) change = { place: place.slice(0, -1), value: inFamily(this.at(place.slice(0, -1)), text) };
      delete input.dataset.refused;
      const refused = await this.change([change]);
      if (refused) input.dataset.refused = refused.join("\n");
    };
    if (!options) input.onkeydown = (event) => this.step(event, input);
    this.inputs.push([input, place]);
    const randomiser = isQuantity(form) && this.button(place, "chance", "∼", "Make it a distribution", () => {
      const mean = [this.at(place), form.default, 0].find((each) => typeof each === "number");
      return [{ place, value: { dist: "normal", mean, ...(mean ? { cov: 0.1 } : { sd: 0.1 }) } }];
    });
    const label = make("label", { htmlFor: input.id }, String(place.at(-1)));
    const unit = isQuantity(form) && make("span", { className: "unit" }, form["x-unit"]);
    return make("div", { className: "field" }, make("div", { className: "line" }, label, input, unit, randomiser, remover || gap()), meaning);
  }

  // The arrow keys move a number by its last digit.
  step(event, input) {
    const sign = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!sign || !/^-?\d+(\.\d+)?$/.test(input.value)) return;
    event.preventDefault();
    const digits = Math.max(input.value.split(".")[1]?.length ?? 0, Number(input.dataset.digits ?? 0));
    input.dataset.digits = digits;
    input.value = rounded(Number(input.value) + sign * 10 ** -digits);
    input.onchange();
  }

  // Forget what was typed and refused, so that every field shows the study again.
  reset() {
    for (const [input] of this.inputs ?? []) {
      delete input.dataset.refused;
      input.dataset.shown = input.value;
    }
  }
}
