// Draws the page that the address names, for whoever is signed in.
import { html } from "../../present/formats/web/elements.js";
import { ask } from "./api.js";
import { dayPage, frontPage } from "./days.js";
import { invoicePage } from "./invoice.js";
import { offerPage } from "./offer.js";
import { participantsPage, recordPage } from "./operator.js";
import { actions, button, field, form, heading, link, notice, statusArea } from "./parts.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const menu = /** @type {HTMLElement} */ (document.querySelector("nav"));

async function signInPage() {
  const token = html("input", { type: "password", required: "", autocomplete: "off" });
  const signIn = async () => {
    await ask("POST", "/session", { token: token.value.trim() });
    location.hash = "/";
  };
  return [
    heading("Sign in", "With the token that the operator gave you. The operator's is in the market's operator.token."),
    form([actions(field("Token", token, "", true))], "Sign in", statusArea(), signIn),
  ];
}

/** Each star is one segment, which its page is given. @type {Record<string, (site: Site, ...values: string[]) => Promise<Child[]>>} */
const PAGES = {
  "/": frontPage,
  "/before/*": frontPage,
  "/sign-in": signInPage,
  "/days/*": dayPage,
  "/days/*/offers/*": offerPage,
  "/months/*/invoice": invoicePage,
  "/participants": participantsPage,
  "/participants/*/months/*/invoice": (site, name, month) => invoicePage(site, month, name),
  "/record": recordPage,
  "/record/*": recordPage,
};

/** @param {Site} site @param {string} address */
function pageAt(site, address) {
  for (const [pattern, page] of Object.entries(PAGES)) {
    const found = address.match(`^${pattern.replaceAll("*", "([^/]+)")}$`);
    if (found) return page(site, ...found.slice(1).map(decodeURIComponent));
  }
  throw new Error("There is no such page.");
}

/** @param {Site} site */
function menuItems({ market, caller }) {
  const signOut = button("Sign out", main, async () => {
    await ask("DELETE", "/session");
    history.pushState(null, "", "#/");
    await redraw();
  });
  const own = {
    visitor: [],
    participant: [link("Invoices", `#/months/${market.now.slice(0, 7)}/invoice`)],
    operator: [link("Participants", "#/participants"), link("Record", "#/record")],
  }[caller.role];
  return [
    link("feedermarket", "#/"),
    link("Days", "#/"),
    ...own,
    html("span", { class: "who" }, caller.name),
    caller.role === "visitor" ? link("Sign in", "#/sign-in") : signOut,
  ];
}

// A sign-in link has its token after the #, which a browser sends to no server. It is taken out of the address at once.
async function followSignInLink() {
  const token = location.hash.match(/^#\/sign-in\/(.+)$/)?.[1];
  if (!token) return;
  history.replaceState(null, "", "#/");
  await ask("POST", "/session", { token });
}

let latestDrawing = 0;

async function redraw() {
  const drawing = ++latestDrawing;
  /** @type {Child[]} */
  let parts;
  try {
    await followSignInLink();
    const [market, caller] = await Promise.all([ask("GET", "/market"), ask("GET", "/session")]);
    const site = { market, caller, redraw, skewMs: Date.parse(market.now) - Date.now() };
    menu.replaceChildren(...menuItems(site));
    parts = await pageAt(site, location.hash.slice(1) || "/");
  } catch (error) {
    parts = [
      heading("This page cannot be shown"),
      notice("bad", /** @type {Error} */ (error).message),
      link("Sign in", "#/sign-in"),
    ];
  }
  if (drawing !== latestDrawing) return;
  main.replaceChildren(...parts);
  document.title = `${main.querySelector("h1")?.textContent} · feedermarket`;
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
}

addEventListener("hashchange", redraw);
redraw();
