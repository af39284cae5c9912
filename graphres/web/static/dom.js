// Build elements. Strings only ever become text nodes, so markup in a name stays text.

const SVG = "http://www.w3.org/2000/svg";

/** `h("a.button", {href}, "Text")`. Attributes are optional, and empty children are dropped. */
export const h = (spec, ...rest) => build((tag) => document.createElement(tag), spec, rest);
export const svg = (spec, ...rest) =>
  build((tag) => document.createElementNS(SVG, tag), spec, rest);

function build(create, spec, rest) {
  const [tag, ...classes] = spec.split(".");
  const element = create(tag);
  if (classes.length) element.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "vars") setVars(element, value);
    else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null)
      element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, rest);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** The content security policy forbids style attributes, but not this. */
export function setVars(element, vars) {
  for (const [name, value] of Object.entries(vars)) element.style.setProperty(`--${name}`, value);
}

/** Call `draw(width)` once the element is shown, and whenever its width changes. */
export function whenSized(element, draw) {
  let drawn = 0;
  new ResizeObserver(() =>
    requestAnimationFrame(() => {
      if (element.clientWidth && element.clientWidth !== drawn) draw((drawn = element.clientWidth));
    }),
  ).observe(element);
  return element;
}

/** Single-key shortcuts, until `signal` aborts. A held key counts once. */
export function onKeys(actions, signal) {
  const listener = (event) => {
    const action = actions[event.key?.toLowerCase()];
    const typing = event.target.closest("input:not([type=checkbox]), textarea, select, dialog");
    if (!action || typing || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
  document.addEventListener("keydown", listener, { signal });
}
