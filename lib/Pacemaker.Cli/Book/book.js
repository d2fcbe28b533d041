const element = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

// On a phone the contents are behind a button.
const side = document.querySelector("aside"), menu = side.querySelector("header button");
menu.onclick = () => menu.setAttribute("aria-expanded", side.classList.toggle("open"));
side.scrollTop = (side.querySelector("li [aria-current]")?.offsetTop ?? 0) - innerHeight / 2;

for (const code of document.querySelectorAll("pre > code")) {
  const button = element("button", { type: "button", className: "copy" }, "Copy");
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = "Copied";
    } catch {
      // A page that is served without HTTPS has no clipboard.
      getSelection().selectAllChildren(code);
      button.textContent = "Selected";
    }
    setTimeout(() => button.textContent = "Copy", 2000);
  };
  const block = code.parentNode, holder = element("div", { className: "code" }, button);
  block.before(holder);
  holder.append(block);
}

// A link may lead into a part of the page that is folded.
function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const folded = target?.closest("details:not([open])");
  if (folded) {
    folded.open = true;
    target.scrollIntoView();
  }
}
addEventListener("hashchange", unfoldTarget);
unfoldTarget();

// A row of panels would be too small on a phone. There the style shows each panel's strip of the picture, one under another.
for (const slider of document.querySelectorAll(".pacemaker-slider[data-columns*=' ']")) {
  const picture = slider.querySelector("img");
  let left = 0;
  const strips = slider.dataset.columns.split(" ").map(Number).map(share => {
    const copy = element("img", { alt: "", src: picture.src, style: `width:${100 / share}%;margin-left:${-100 * left / share}%` });
    left += share;
    return element("div", { className: "strip", style: `max-width:${share * picture.getAttribute("width")}px` }, copy);
  });
  picture.after(...strips);
  picture.addEventListener("load", () => strips.forEach(strip => strip.firstChild.src = picture.src));
}

// A picture that cannot be cut scrolls sideways, rather than shrink until its words are lost.
const leastScale = 0.68;
for (const picture of document.querySelectorAll(".pacemaker-slider:not([data-columns*=' ']) > img")) {
  const holder = element("div", { className: "scroll" });
  picture.before(holder);
  holder.append(picture);
  picture.style.minWidth = `${leastScale * picture.getAttribute("width")}px`;
}
