// Colours the examples in syntax.html.

import { highlighted } from "./language.js";

for (const block of document.querySelectorAll("pre")) block.replaceChildren(...highlighted(block.textContent));
