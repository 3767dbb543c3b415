// Making elements. Text is only ever set as text, so no name in an order list can become markup.

export const byId = (id) => document.getElementById(id);

/** Such as h("b.stop", { title: "Stop" }, 3). Children that are false or null are left out. */
export function h(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  Object.assign(element, properties);
  fill(element, ...children);
  return element;
}

/** Replace the children. If one had the focus, its successor with the same id gets it. */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  element.replaceChildren(...children.flat(2).filter((child) => child || child === 0));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

export const head = (title, ...columns) => h("thead", {}, h("tr", {},
  h("td", {}, h("h2", {}, title)), columns.map((text) => h("th.n", {}, text))));

const NUMBERS = new Intl.NumberFormat("en");
export const whole = (number) => NUMBERS.format(Math.round(number) || 0);
export const metres = (mm) => (mm / 1000).toFixed(2);
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const count = (number, noun, plural = `${noun}s`) =>
  `${whole(number)} ${number === 1 ? noun : plural}`;
