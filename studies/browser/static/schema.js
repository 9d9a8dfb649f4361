// Reading the study file's JSON Schema.

export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
export const isQuantity = (node) => "x-unit" in node;

export class Schema {
  constructor({ schema, kinds, families }) {
    Object.assign(this, { root: schema, kinds, families });
    this.distribution = structuredClone(schema.$defs.Distribution);
    this.distribution.properties.dist.enum = families;
  }

  resolved(node) {
    if (!isTable(node)) return {};
    const { $ref, ...own } = node;
    return $ref ? { ...this.root.$defs[$ref.split("/").pop()], ...own } : node;
  }

  // The study's own table, with the classes that its model and its analysis are.
  study(classes) {
    const properties = { ...this.root.properties };
    for (const [table, kinds] of Object.entries(this.kinds)) {
      const { anyOf, description } = properties[table];
      const chosen = this.resolved(anyOf[classes[table]] ?? { properties: {} });
      const own = { ...chosen.properties, kind: { enum: kinds, description: chosen.description } };
      // Another class of the same kind is reached through `method`.
      const kin = anyOf.map((each) => this.resolved(each).properties)
        .filter((each) => each.kind.const === chosen.properties.kind?.const);
      const methods = kin.flatMap(({ method }) => method?.enum ?? method?.const ?? []);
      if (kin.length > 1) own.method = { description: own.method.description, default: own.method.default, enum: [...new Set(methods)] };
      properties[table] = { ...chosen, type: "object", description, properties: own, default: {} };
    }
    return { ...this.root, properties };
  }

  // The one of a key's forms that its value has, or else its first.
  formOf(node, value) {
    const { anyOf, oneOf, ...own } = (node = this.resolved(node));
    if (isQuantity(node) || !(anyOf ?? oneOf)) return node;
    const forms = (anyOf ?? oneOf).map((each) => this.formOf(each, value));
    const tag = node.discriminator?.propertyName;
    if (tag) {
      const tags = forms.map((each) => each.properties[tag].const);
      const form = forms[tags.indexOf(value?.[tag])] ?? forms[0];
      return { ...form, ...own, properties: { ...form.properties, [tag]: { ...form.properties[tag], const: undefined, enum: tags } } };
    }
    if (value === undefined) {
      const typed = forms.every((each) => each.type !== "object" && each.type !== "array");
      const list = !isQuantity(forms[0]) && forms.find((each) => each.type === "array" && each.items?.prefixItems);
      return { ...(typed ? {} : list || forms[0]), ...own };
    }
    const type = Array.isArray(value) ? "array" : isTable(value) && !("dist" in value) ? "object" : null;
    const form = forms.find((each) => (type ? each.type === type : isQuantity(each)));
    return { ...(form ?? (typeof value === "string" && forms.find((each) => each.enum)) ?? {}), ...own };
  }

  // A value to start from, which has every key that must be given.
  blank(node) {
    const form = this.formOf(node, undefined);
    if (form.default !== undefined && form.type !== "array") return form.default;
    if (form.const !== undefined || form.enum) return form.const ?? form.enum[0];
    if (form.type === "array") return (form.prefixItems ?? []).map((each) => this.blank(each));
    if (form.type === "object") {
      const simple = (key) => ["object", "array"].includes(this.formOf(form.properties[key]).type) || this.formOf(form.properties[key]).enum;
      return Object.fromEntries((form.required ?? []).filter(simple).map((key) => [key, this.blank(form.properties[key])]));
    }
    return form.type === "string" ? "" : form.type === "boolean" ? false : 0;
  }
}
