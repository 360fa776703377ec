// The numbers beside the figures.

import { byId, html, notify, update } from "./dom";
import type { Answer, Catalogue, SnrKind, Solved } from "./engine";
import { rounded, typeset } from "./typeset";

const KINDS: SnrKind[] = ["snr", "snr_with_foregrounds", "snr_marginalised"];
const NONE = "–";

const HEADINGS = {
  error: "This input cannot be read",
  rejected: "This point is rejected",
  invalid: "This point is invalid",
  out_of_range: "This point has no answer",
  failed: "The solver failed",
};

const SATURATED =
  "Saturated: the primordial power reaches 1, and the spectrum is cut there. The physics beyond is unknown, so it escapes all bounds at higher frequencies.";

/** The table's rows, each with a switch for its curve. */
export function setUpTable(catalogue: Catalogue, shown: Set<string>, changed: () => void): void {
  const rows = catalogue.detectors.map(({ name, label, years }) => {
    const box = html("input", { type: "checkbox", class: name });
    box.checked = shown.has(name);
    box.addEventListener("change", () => {
      if (box.checked) shown.add(name);
      else shown.delete(name);
      changed();
    });
    const heading = html("th", { scope: "row" }, html("label", { title: "Draw its curve" }, box, label));
    return html(
      "tr",
      {},
      heading,
      html("td", {}, String(years ?? NONE)),
      ...KINDS.map((kind) => html("td", { id: `${kind}-${name}` })),
    );
  });
  byId("snr").replaceChildren(...rows);
  byId("conventions").textContent =
    `The three are for: ${KINDS.map((kind) => catalogue.conventions[kind]).join("; ")}. ` +
    `Note that ${catalogue.subtraction} (in the shell or in Python).`;
}

function showSnrs(catalogue: Catalogue, solved: Solved | null): void {
  for (const [index, { name }] of catalogue.detectors.entries()) {
    for (const kind of KINDS) {
      const snr = solved?.snr[index]?.[kind];
      const cell = byId(`${kind}-${name}`);
      update(cell, typeset(snr === undefined ? NONE : snr > 0 && snr < 0.01 ? "< 0.01" : rounded(snr)));
      cell.classList.toggle("detected", (snr ?? 0) >= catalogue.detection_snr);
    }
  }
}

function numbersOf(solved: Solved): [id: string, label: string, value: string][] {
  return [
    ["delta_neff_gw", "Δ*N*_{eff,GW}, the waves' energy", rounded(solved.delta_neff_gw)],
    ["r", "*r*, tensor-to-scalar ratio", rounded(solved.r)],
    ["n_t", "*n*_{t}, tensor tilt", rounded(solved.n_t)],
    ["dn_re", "Δ*N*_{re}, e-folds of reheating", rounded(solved.dn_re)],
    ["n_s", "*n*_{s}, scalar tilt", solved.n_s?.toFixed(4) ?? "needs a potential"],
    ["n_star", "*N*_{⋆}, e-folds after the pivot", solved.n_star?.toFixed(1) ?? "needs a potential"],
    ["f_re", "*f*_{re}, end of reheating", `${rounded(10 ** solved.log10_f_re)} Hz`],
    ["f_max", "*f*_{max}, end of the spectrum", `${rounded(10 ** solved.log10_f_max)} Hz`],
  ];
}

function verdict({ name, allowed, detail }: Solved["bounds"][number]): HTMLElement {
  const word = allowed === null ? "unknown" : allowed ? "allowed" : "excluded";
  const subscripts = (text: string) => typeset(text.replace(/\b([NYf])_(eff|pbh|p)\b/g, "*$1*_{$2}"));
  return html(
    "li",
    {},
    html("span", { class: `verdict ${word}` }, word),
    html("b", {}, ...subscripts(name)),
    html("small", {}, ...subscripts(detail)),
  );
}

export function showResults(catalogue: Catalogue, answer: Answer): void {
  const solved = answer.status === "ok" ? answer : null;
  if (answer.status === "ok")
    notify("status", [answer.saturated && SATURATED, answer.warning].filter(Boolean).join(" "));
  else notify("status", `${HEADINGS[answer.status]}: ${answer.reason}`);
  showSnrs(catalogue, solved);
  const numbers = solved ? numbersOf(solved) : [];
  update(
    byId("numbers"),
    numbers.flatMap(([id, label, value]) => [
      html("dt", {}, ...typeset(label)),
      html("dd", { id: `value-${id}` }, ...typeset(value)),
    ]),
  );
  update(byId("bounds"), solved?.bounds.map(verdict) ?? [html("li", {}, "There is no spectrum to test.")]);
  byId("shell").textContent = answer.shell ?? NONE;
  byId("python").textContent = answer.python ?? NONE;
}
