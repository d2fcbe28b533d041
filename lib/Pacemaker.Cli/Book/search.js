// The search. Its library and the book's words are loaded when the first letter is typed.
const box = side.querySelector("input[type=search]"), found = side.querySelector(".found");
const mostResults = 12;
let ready;

const load = name => new Promise((onload, onerror) =>
  document.head.append(element("script", { src: `${side.dataset.root}assets/${name}.js`, onload, onerror })));

async function makeIndex() {
  await Promise.all([load("minisearch/minisearch"), load("passages")]);
  const index = new MiniSearch({
    fields: ["heading", "text"],
    // By default "model=Diagram" would be one word.
    tokenize: text => text.split(/[^\p{L}\p{N}\p{M}]+/u),
    searchOptions: { boost: { heading: 3 }, combineWith: "AND", prefix: true, fuzzy: term => term.length > 5 && 0.2 },
  });
  index.addAll(passages.map((passage, id) => ({ id, ...passage })));
  return index;
}

/** The words around the first place where a passage has this term. */
function excerpt(text, term) {
  const at = text.toLowerCase().indexOf(term), end = at + term.length;
  if (at < 0) return [text.slice(0, 110), "…"];
  const before = at > 40 ? "…" + text.slice(at - 40, at) : text.slice(0, at);
  return [before, element("mark", {}, text.slice(at, end)), text.slice(end, end + 70), "…"];
}

function entry(result) {
  const { address, page, heading, text } = passages[result.id];
  const title = heading && heading !== page ? `${page} › ${heading}` : page;
  const link = element("a", { href: side.dataset.root + address }, title);
  return element("p", {}, link, element("span", { className: "note" }, ...excerpt(text, result.terms[0])));
}

box.oninput = async () => {
  const index = await (ready ??= makeIndex());
  const query = box.value.trim(), results = index.search(query).slice(0, mostResults);
  found.replaceChildren(...results.map(entry));
  if (query && !results.length) found.append(element("p", { className: "note" }, "Nothing was found."));
};
