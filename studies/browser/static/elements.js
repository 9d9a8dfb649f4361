// Making elements. Text is only ever set as text, never parsed as markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat().filter((child) => child != null && child !== false));
  return element;
}

export const listItems = (texts) => texts.map((text) => make("li", {}, text));

// The tables, paragraphs and warnings of an answer.
export function answerParts({ blocks = [], warnings = [] }) {
  const row = (tag, cells) => make("tr", {}, cells.map((cell) => make(tag, {}, cell)));
  const parts = blocks.map((block) => {
    if (!block.rows) return make("p", {}, block.text);
    const rows = block.rows.map((cells) => row("td", cells));
    const table = make("table", {}, make("caption", {}, block.title), row("th", block.header), rows);
    return make("div", { className: "table" }, table);
  });
  // The warnings follow the first table, so that a long one does not bury them.
  const warned = warnings.length ? [make("ul", { className: "warnings" }, listItems(warnings))] : [];
  const long = blocks[0]?.rows?.length > 6;
  return long ? [...warned, ...parts] : [...parts.slice(0, 1), ...warned, ...parts.slice(1)];
}
