import { extent, fixed, html } from "./elements.js";

// Samples of viridis, which stays in order for colour-blind readers and in grey print.
const RAMP = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

/** Colours for values, and their key. */
export class ColourScale {
  /** Differences too small to print get one colour. @param {Iterable<number>} values @param {number} decimals */
  constructor(values, decimals) {
    const [low, high] = extent(values);
    this.low = low;
    this.high = high;
    this.decimals = decimals;
    this.flat = this.high - this.low < 0.5 * 10 ** -decimals;
  }

  /** @param {number} value */
  rgb(value) {
    const share = this.flat ? 0.5 : (value - this.low) / (this.high - this.low);
    const along = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
    const k = Math.min(Math.floor(along), RAMP.length - 2);
    return RAMP[k].map((start, channel) => Math.round(start + (along - k) * (RAMP[k + 1][channel] - start)));
  }

  /** @param {number} value */
  css(value) {
    return `rgb(${this.rgb(value)})`;
  }

  /** @param {string} title */
  key(title) {
    const stops = RAMP.map((_stop, k) => this.css(this.low + ((this.high - this.low) * k) / (RAMP.length - 1)));
    const ramp = html("span", { class: "ramp", style: `background: linear-gradient(to right, ${stops})` });
    const [low, high] = [fixed(this.low, this.decimals), fixed(this.high, this.decimals)];
    return html("span", { class: "key" }, html("b", {}, title), low, ramp, high);
  }
}
