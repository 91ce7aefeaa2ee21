// Draws Graphviz text. The layout runs in a worker that can be ended, and the SVG is shown as an image, in which
// nothing runs and nothing is fetched.

import { button, download, element, hint } from "./dom.js";

const MAX_DOT_CHARACTERS = 200_000;
const MAX_SECONDS = 15;

let cancelLayout = () => {};

// Graphviz sets an edge's label against its line.
const spaced = (svg) => svg.replace("</svg>", "<style>.edge text { transform: translateX(4px) }</style></svg>");

async function layOut(dot) {
  const { url } = await import("./drawing-worker.js");
  cancelLayout();
  return new Promise((resolve, reject) => {
    if (dot.length > MAX_DOT_CHARACTERS) throw new Error("There are too many pairs to draw here.");
    const worker = new Worker(url, { type: "module" });
    const end = (settle, outcome) => {
      clearTimeout(timer);
      worker.terminate();
      settle(outcome);
    };
    const fail = (message) => end(reject, new Error(message));
    const timer = setTimeout(() => fail(`The drawing took more than ${MAX_SECONDS} seconds.`), MAX_SECONDS * 1000);
    cancelLayout = () => fail("A newer drawing took this one’s place.");
    worker.onerror = () => fail("Graphviz could not be loaded.");
    worker.onmessage = ({ data }) => (data.svg ? end(resolve, spaced(data.svg)) : fail(`Graphviz failed: ${data.error}`));
    worker.postMessage(dot);
  });
}

function zoomButton(canvas) {
  const toggle = ({ target }) => {
    target.textContent = canvas.classList.toggle("full-size") ? "Fit to width" : "Full size";
    canvas.scrollLeft = (canvas.scrollWidth - canvas.clientWidth) / 2;
  };
  return button("Full size", toggle, "link");
}

/** An element that fills itself in when the drawing is done. */
export function drawing(dot, description) {
  const canvas = element("div", { className: "canvas", tabIndex: 0 }, hint("Drawing…"));
  const caption = element(
    "figcaption",
    {},
    download("Download DOT", "pairs.dot", () => dot),
  );
  layOut(dot).then(
    (svg) => {
      canvas.replaceChildren(
        element("img", { alt: description, src: `data:image/svg+xml,${encodeURIComponent(svg)}` }),
      );
      caption.append(
        download("Download SVG", "pairs.svg", () => svg, "image/svg+xml"),
        zoomButton(canvas),
      );
    },
    (error) => canvas.replaceChildren(hint(error.message)),
  );
  return element("figure", {}, canvas, caption);
}
