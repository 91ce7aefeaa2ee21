// Turns Graphviz text into SVG, off the page's thread. The page imports this module only to learn the URL that the
// bundler gave it.

export const url = import.meta.url;

const LOOK = {
  graphAttributes: { bgcolor: "transparent", ranksep: 0.35 },
  nodeAttributes: { fontsize: 9.5, margin: "0.16,0.06" },
  edgeAttributes: { fontsize: 9.5, arrowsize: 0.5 },
};

async function draw({ data: dot }) {
  try {
    const { instance } = await import("@viz-js/viz");
    // This Graphviz has no fonts. It knows how wide Courier is, and would measure "monospace" as Times.
    const measurable = dot.replaceAll('fontname="monospace"', 'fontname="Courier"');
    self.postMessage({ svg: (await instance()).renderString(measurable, { format: "svg", ...LOOK }) });
  } catch (error) {
    self.postMessage({ error: error.message });
  }
}

if (typeof document === "undefined") self.onmessage = draw;
