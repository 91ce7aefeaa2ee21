// The programs that come with the page.

export const PLAIN_PATH = "program.tl";

export const WELCOME = {
  group: "Start",
  title: "Welcome",
  path: PLAIN_PATH,
  text: `// Edit and run. Hover over a name to see its type.
class Point {
  field x: Int;
  method move (dx: Int): Self = self <- x = self.x + dx;
}
class ColorPoint extends Point { field color: String; }

let twice [A] (f: A -> A) (a: A) = f (f a);

red = new ColorPoint {x=1, color="red"};
moved = twice (lambda p. p#move 2) red;
moved.color;
moved |> #move 10 |> .x;

// Types are recursive and structural. In the Ask tab, try
//   ColorPoint <: Point
//   Big <: Small
type Small = {eq: Small -> Bool};
type Big = {eq: Big -> Bool, n: Nat};
`,
};

export async function fetchExamples() {
  const response = await fetch("examples.json");
  if (!response.ok) throw new Error(`examples.json: ${response.status}`);
  return response.json();
}
