// Making elements. Strings always become text nodes, so nothing from a link can become markup.

export type Child = Node | string;
type Attributes = Record<string, string | number>;

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function byId<E extends Element = HTMLElement>(id: string): E {
  const element = document.querySelector<E>(`#${id}`);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** Shows a message, or hides its place if there is none. */
export function notify(id: string, message: string): void {
  const place = byId(id);
  if (place.textContent !== message) place.textContent = message;
  place.hidden = message === "";
}

/** Gives `parent` these children, but keeps what is the same. Most of a frame's time would go into laying it out again. */
export function update(parent: Element, children: Child[]): void {
  const old = [...parent.childNodes];
  for (const [index, child] of children.entries()) {
    const [was, node] = [old[index], typeof child === "string" ? new Text(child) : child];
    if (!was) parent.append(node);
    else if (!was.isEqualNode(node)) change(was, node);
  }
  for (const node of old.slice(children.length)) node.remove();
}

function change(was: ChildNode, node: Node): void {
  if (was instanceof Text && node instanceof Text) {
    was.data = node.data;
    return;
  }
  if (
    !(was instanceof Element && node instanceof Element) ||
    was.tagName !== node.tagName ||
    was.getAttributeNames().join() !== node.getAttributeNames().join()
  ) {
    was.replaceWith(node);
    return;
  }
  for (const { name, value } of node.attributes) {
    if (was.getAttribute(name) !== value) was.setAttribute(name, value);
  }
  update(was, [...node.childNodes]);
}
