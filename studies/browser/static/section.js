// The drawing, its scales, and the handles that are dragged on it.

import { byId, make } from "./elements.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const percent = (share) => `${100 * share}%`;
const nameOf = (handle) => [...handle.across, ...handle.up].map((each) => each.place.join(".")).join(" and ");

// The round number at or below a length: 1, 2 or 5 times a power of ten.
function roundBelow(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return power * [5, 2, 1].find((each) => each * power <= length * 1.0001);
}

export function legendOf(picture) {
  const entries = (picture?.legend ?? []).map(([words, colour, style]) => {
    const mark = make("i", { className: { "-": "solid", ":": "dotted", area: "area", dot: "dot" }[style] ?? "dashed" });
    mark.style.color = colour;
    return make("span", {}, mark, words);
  });
  return make("p", { className: "legend" }, entries);
}

export class Section {
  // `change(changes, continues)` edits the study; `valueAt(place)` reads it; `released()` ends a drag.
  constructor({ change, valueAt, released }) {
    Object.assign(this, { change, valueAt, released, buttons: new Map(), drag: null });
  }

  show(picture) {
    byId("picture").hidden = !picture;
    if (!picture) return;
    byId("section").src = `data:image/svg+xml,${encodeURIComponent(picture.svg)}`;
    byId("section").alt = picture.caption;
    if (this.drag && !picture.frame) return;
    Object.assign(this, { frame: picture.frame, box: picture.box });
    byId("scales").replaceChildren(...(picture.frame ? [...this.scale(0), ...this.scale(1)] : []));
    const seen = (picture.handles ?? []).filter(({ x, y }) => [this.share(x, 0), this.share(y, 1)].every((at) => at > 0 && at < 1));
    const handles = new Map(seen.map((each) => [nameOf(each), each]));
    for (const [name, button] of this.buttons) {
      if (!handles.has(name) && button !== this.drag?.button) button.remove(), this.buttons.delete(name);
    }
    for (const [name, handle] of handles) {
      const button = this.buttons.get(name) ?? this.button(name, handle);
      if (button !== this.drag?.button) this.put(Object.assign(button, { handle }), handle.x, handle.y);
    }
  }

  // Where a coordinate lies, as a share of the picture. Axis 0 is x.
  share(value, axis) {
    const [from, to] = this.frame.slice(2 * axis), [start, end] = this.box.slice(2 * axis);
    return start + ((value - from) / (to - from)) * (end - start);
  }

  scale(axis) {
    const [low, high] = this.frame.slice(2 * axis, 2 * axis + 2).sort((a, b) => a - b);
    const step = roundBelow(Math.max(high - low, (this.frame[1] - this.frame[0]) / 3) / 3.5), marks = [];
    for (let at = Math.ceil(low / step); at * step <= high; at++) {
      const last = (at + 1) * step > high;
      const mark = make("span", { className: axis ? "y" : "x" }, `${Number((at * step).toPrecision(8))}${last ? " m" : ""}`);
      mark.style.left = percent(axis ? this.box[0] : this.share(at * step, 0));
      mark.style.top = percent(axis ? this.share(at * step, 1) : this.box[2]);
      marks.push(mark);
    }
    return marks;
  }

  put(button, x, y) {
    Object.assign(button.style, { left: percent(this.share(x, 0)), top: percent(this.share(y, 1)) });
  }

  get grain() {
    return 10 ** Math.floor(Math.log10((this.frame[1] - this.frame[0]) / 150));
  }

  button(name, handle) {
    const only = handle.across.length && handle.up.length ? "" : handle.up.length ? "up" : "across";
    const button = make("button", { className: `handle ${only}`, title: name, ariaLabel: `Move ${name} with the arrow keys` });
    button.onpointerdown = (event) => {
      if (event.button) return;
      button.setPointerCapture(event.pointerId);
      this.drag = { button, handle: button.handle, from: [event.clientX, event.clientY], starts: this.starts(button.handle) };
    };
    button.onpointermove = (event) => this.drag?.button === button && this.follow(event);
    button.onlostpointercapture = () => ((this.drag = null), this.released());
    button.onkeydown = (event) => this.nudge(event, button.handle);
    byId("handles").append(button);
    this.buttons.set(name, button);
    return button;
  }

  starts({ across, up }) {
    return [across, up].map((movers) => movers.map(({ place }) => this.valueAt(place) ?? 0));
  }

  // The changes that move a handle so far from where its numbers were `starts`.
  moved({ across, up }, starts, by) {
    return [across, up].flatMap((movers, axis) => movers
      .map(({ place, rate }, at) => ({ place, value: Number(Number(starts[axis][at] + rate * by[axis]).toFixed(9)) }))
      .filter(({ place, value }) => Number.isFinite(value) && value !== (this.valueAt(place) ?? 0)));
  }

  follow(event) {
    const { drag } = this, { handle } = drag, size = byId("section").getBoundingClientRect();
    const shares = [(event.clientX - drag.from[0]) / size.width, (event.clientY - drag.from[1]) / size.height];
    const by = [handle.across, handle.up].map((movers, axis) => {
      const metres = shares[axis] / (this.share(1, axis) - this.share(0, axis));
      return movers.length ? Math.round(metres / this.grain) * this.grain : 0;
    });
    if (String(by) === String(drag.by ?? [0, 0])) return;
    this.put(drag.button, handle.x + by[0], handle.y + by[1]);
    this.change(() => this.moved(handle, drag.starts, by), drag);
    drag.by = by;
  }

  nudge(event, handle) {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    const length = this.grain * (event.shiftKey ? 10 : 1), [across, up] = ARROWS[event.key];
    const by = [across * length, up * length * Math.sign(this.frame[3] - this.frame[2])];
    this.change(() => this.moved(handle, this.starts(handle), by));
  }
}
