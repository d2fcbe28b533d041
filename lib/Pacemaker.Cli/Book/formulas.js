// Typesets the formulas so that a narrow page breaks them between equations first, and never inside brackets.

const count = (text, sign) => text.split(sign).length - 1;

/** The equations that stand side by side in a formula. */
function equationsOf(tex) {
  const parts = tex.split("\\qquad");
  const pairs = [["{", "}"], ["\\left", "\\right"], ["\\begin", "\\end"]];
  const standsAlone = part => pairs.every(([open, close]) => count(part, open) === count(part, close));
  return parts.every(standsAlone) ? parts : [tex];
}

/** KaTeX lets a line end after any sign. This joins the pieces that lie within one pair of brackets. */
function keepBracketsWhole(equation) {
  let depth = 0, term;
  for (const piece of equation.querySelectorAll(".katex-html > .katex-base")) {
    if (depth <= 0) {
      term = Object.assign(document.createElement("span"), { className: "term" });
      piece.before(term);
    }
    term.append(piece);
    const text = piece.textContent;
    depth += count(text, "(") + count(text, "[") - count(text, ")") - count(text, "]");
  }
}

for (const formula of document.querySelectorAll(".math")) {
  const displayMode = formula.classList.contains("display");
  const equations = displayMode ? equationsOf(formula.textContent) : [formula.textContent];
  formula.replaceChildren(...equations.map(tex => {
    const equation = document.createElement("span");
    katex.render(tex, equation, { displayMode, throwOnError: false, strict: false });
    keepBracketsWhole(equation);
    return equation;
  }));
}
