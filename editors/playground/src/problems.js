// What the status line says of a check.

import { counted } from "./dom.js";

export const NOT_YET = "Not checked yet";

export function problemsText(diagnostics) {
  const warnings = diagnostics.filter(({ severity }) => severity === "warning").length;
  const unanswered = diagnostics.filter(({ isAnswer }) => !isAnswer).length;
  const errors = diagnostics.length - warnings - unanswered;
  const parts = [
    unanswered && "Not fully checked: a limit was reached",
    errors ? counted(errors, "error") : !unanswered && "No type errors",
    warnings && counted(warnings, "warning"),
  ];
  return parts.filter(Boolean).join(", ");
}
