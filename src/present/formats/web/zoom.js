import { html } from "./elements.js";

/**
 * Lets a drawing be magnified by buttons or Ctrl and the wheel, and dragged. Returns the buttons.
 * @param {SVGSVGElement} drawing
 * @param {(magnification: number) => void} onZoom
 */
export function makeZoomable(drawing, onZoom) {
  const box = drawing.viewBox.baseVal;
  const [width, height] = [box.width, box.height];
  const moveTo = (/** @type {number} */ x, /** @type {number} */ y) => {
    box.x = Math.min(Math.max(x, 0), width - box.width);
    box.y = Math.min(Math.max(y, 0), height - box.height);
  };
  /** @param {number} factor @param {{x: number, y: number}} about */
  const zoom = (factor, about = { x: box.x + box.width / 2, y: box.y + box.height / 2 }) => {
    const magnification = Math.min(Math.max((factor * width) / box.width, 1), 64);
    const shrink = width / magnification / box.width;
    [box.width, box.height] = [width / magnification, height / magnification];
    moveTo(about.x - (about.x - box.x) * shrink, about.y - (about.y - box.y) * shrink);
    // A finger scrolls the page until there is something to drag.
    drawing.style.touchAction = magnification > 1 ? "none" : "";
    onZoom(magnification);
  };
  drawing.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      zoom(event.deltaY < 0 ? 1.25 : 0.8, pointerIn(drawing, event));
    },
    { passive: false },
  );
  drawing.addEventListener("pointermove", (event) => {
    const perPixel = box.width / drawing.clientWidth;
    if (event.buttons === 1) moveTo(box.x - event.movementX * perPixel, box.y - event.movementY * perPixel);
  });
  const button = (/** @type {string} */ sign, /** @type {string} */ title, /** @type {number} */ factor) =>
    Object.assign(html("button", { title, "aria-label": title }, sign), { onclick: () => zoom(factor) });
  return html("div", { class: "zoom" }, button("+", "Zoom in", 2), button("−", "Zoom out", 0.5));
}

/** @param {SVGSVGElement} drawing @param {MouseEvent} event */
export function pointerIn(drawing, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM()?.inverse());
}
