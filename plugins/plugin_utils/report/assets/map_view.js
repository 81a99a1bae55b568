// The part of the map that is in view, and moving it by pointer and keyboard.

const MARGIN = 40; // pixels around what is fitted
const CLOSEST = 4; // pixels to a unit of the layout, in which a link is about 100 long
const CLOSEST_FIT = 2.5;
const ZOOM_STEP = 1.5;
const PAN_KEYS = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] };
const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };

class View {
  x = 0; // what is in the middle
  y = 0;
  scale = 1;

  constructor(surface, { moved, clicked, hovered }) {
    Object.assign(this, { surface, moved });
    new ResizeObserver(() => (this.fitted ? this.fit(this.fitted) : moved())).observe(surface);
    surface.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    surface.addEventListener("keydown", (event) => this.key(event));
    surface.ondblclick = (event) => this.zoom(2, this.pointOf(event));
    let drag;
    surface.onpointerdown = (event) => {
      if (event.button || !event.isPrimary) return;
      drag = { last: this.pointOf(event), distance: 0 };
      surface.setPointerCapture(event.pointerId);
    };
    surface.onpointermove = (event) => {
      const point = this.pointOf(event);
      if (!drag) return hovered(point);
      if (!event.isPrimary) return;
      const [dx, dy] = [point.x - drag.last.x, point.y - drag.last.y];
      drag = { last: point, distance: drag.distance + Math.hypot(dx, dy) };
      this.pan(dx, dy);
    };
    surface.onpointerup = (event) => {
      if (drag?.distance < 5) clicked(this.pointOf(event));
      drag = undefined;
    };
    surface.onpointercancel = () => (drag = undefined);
  }

  get size() {
    const { width, height } = this.surface.getBoundingClientRect();
    return { width, height };
  }

  pointOf({ clientX, clientY }) {
    const { left, top } = this.surface.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** Shows all these nodes, also after the window changes its size. */
  fit(nodes) {
    if (!nodes.length) return this.moved();
    const { width, height } = this.size;
    const [xs, ys] = [nodes.map((node) => node.x), nodes.map((node) => node.y)];
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const room = (pixels, extent) => Math.max(pixels - 2 * MARGIN, MARGIN) / Math.max(extent, 1);
    const scale = Math.min(CLOSEST_FIT, room(width, right - left), room(height, bottom - top));
    this.set((left + right) / 2, (top + bottom) / 2, scale, nodes);
  }

  pan(dx, dy) {
    this.set(this.x - dx / this.scale, this.y - dy / this.scale, this.scale);
  }

  /** What is under `point` stays there. */
  zoom(factor, point) {
    const { width, height } = this.size;
    const scale = Math.min(CLOSEST, Math.max(0.005, this.scale * factor));
    const shift = 1 / this.scale - 1 / scale;
    const [dx, dy] = point ? [point.x - width / 2, point.y - height / 2] : [0, 0];
    this.set(this.x + dx * shift, this.y + dy * shift, scale);
  }

  set(x, y, scale, fitted) {
    Object.assign(this, { x, y, scale, fitted });
    this.moved();
  }

  /** The wheel scrolls the page until the map has the focus. A pinch arrives as a wheel with Control. */
  wheel(event) {
    if (!event.ctrlKey && document.activeElement !== this.surface) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoom(Math.exp(-Math.max(-100, Math.min(100, pixels)) / 300), this.pointOf(event));
  }

  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in PAN_KEYS) this.pan(...PAN_KEYS[event.key]);
    else if (event.key in ZOOM_KEYS) this.zoom(ZOOM_KEYS[event.key]);
    else return;
    event.preventDefault();
  }
}
