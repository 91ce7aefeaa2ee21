"""The commands and their options. Each imports what it needs when it runs, which keeps start-up short."""

from enum import StrEnum
from typing import Annotated

import typer

from lang.cli.exiting import finish
from lang.shell import console
from lang.shell.console import Status
from lang.version import __version__
from subtyping import Rule

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 fine, or it holds; 1 rejected, or it does not hold; 2 bad usage, an unreadable file,"
    " or a question that does not parse; 3 a run-time error; 4 no answer (a limit, or unknown).",
)


class Algorithm(StrEnum):
    FAST = "fast"
    DFA = "dfa"


Files = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="Programs, which share one scope. - is standard input.")
]
RuleOption = Annotated[
    Rule | None,
    typer.Option(
        help="The rule for subtyping between quantifiers. By default, the one that a file names"
        " in a first line such as `// rule: top`, or else kernel."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Left = Annotated[str, typer.Argument(metavar="S", help="A type. Undeclared names are unbounded variables.")]
Right = Annotated[str, typer.Argument(metavar="T", help="A type. Undeclared names are unbounded variables.")]
Given = Annotated[
    list[str] | None, typer.Option(metavar="'X <: B'", help="A bound. Repeatable; bounds may mention each other.")
]
Load = Annotated[list[str] | None, typer.Option(metavar="FILE", help="Use the types of a program. Repeatable.")]
ProofOption = Annotated[bool, typer.Option("--proof", help="Give a derivation in the paper's rules.")]
CertificateOption = Annotated[
    bool, typer.Option("--certificate", help="Give a closed set of goals, which is short and works under every rule.")
]
Latex = Annotated[bool, typer.Option("--latex", help="Print the derivation or the certificate as a LaTeX document.")]
Dot = Annotated[bool, typer.Option("--dot", help="Print a Graphviz drawing.")]
AlgorithmOption = Annotated[Algorithm, typer.Option(help="fast is the paper's section 4.2, dfa its section 4.1.")]
Budget = Annotated[
    int | None,
    typer.Option(
        min=1, metavar="N", help="The limit for the DFA, a drawing, a derivation, a certificate or the general search."
    ),
]


@app.callback(invoke_without_command=True)
def _start(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False
) -> None:
    """System F with records, F-bounded quantifiers and equirecursive types. With no command: the REPL."""
    if version:
        finish(_say_version)
    if context.invoked_subcommand is None:
        repl()


def _say_version() -> Status:
    console.say(f"toylang {__version__}")
    return Status.FINE


@app.command()
def run(files: Files, rule: RuleOption = None, json: Json = False) -> None:
    """Check programs, then evaluate them."""
    from lang.shell.programs import run_files

    finish(lambda: run_files(files, rule, evaluate=True, as_json=json))


@app.command()
def check(files: Files, rule: RuleOption = None, json: Json = False) -> None:
    """Check programs without evaluating them."""
    from lang.shell.programs import run_files

    finish(lambda: run_files(files, rule, evaluate=False, as_json=json))


@app.command()
def repl(
    files: Annotated[list[str] | None, typer.Argument(metavar="[FILE]...", help="Programs to load first.")] = None,
    rule: RuleOption = None,
) -> None:
    """Start the REPL."""
    from lang.repl.loop import start

    finish(lambda: start(files or [], rule))


@app.command()
def lsp(
    rule: RuleOption = None,
    stdio: Annotated[bool, typer.Option("--stdio", help="Changes nothing; some editors pass it.")] = False,
) -> None:
    """Start the language server, on standard input and output."""
    from lang.cli.lsp import start

    finish(lambda: start(rule))


@app.command()
def encode(files: Files, rule: RuleOption = None) -> None:
    """Print a program with its classes translated away."""
    from lang.shell.programs import encode_files

    finish(lambda: encode_files(files, rule))


@app.command()
def sub(
    left: Left,
    right: Right,
    given: Given = None,
    load: Load = None,
    rule: RuleOption = None,
    proof: ProofOption = False,
    certificate: CertificateOption = False,
    latex: Latex = False,
    dot: Dot = False,
    algorithm: AlgorithmOption = Algorithm.FAST,
    budget: Budget = None,
    json: Json = False,
) -> None:
    """Is S a subtype of T?"""
    _ask(False, **locals())


@app.command()
def eq(
    left: Left,
    right: Right,
    given: Given = None,
    load: Load = None,
    proof: ProofOption = False,
    certificate: CertificateOption = False,
    latex: Latex = False,
    dot: Dot = False,
    algorithm: AlgorithmOption = Algorithm.FAST,
    budget: Budget = None,
    json: Json = False,
) -> None:
    """Do S and T stand for the same tree?"""
    _ask(True, rule=None, **locals())


def _ask(
    equal: bool,
    left: str,
    right: str,
    given: list[str] | None,
    load: list[str] | None,
    rule: Rule | None,
    proof: bool,
    certificate: bool,
    latex: bool,
    dot: bool,
    algorithm: Algorithm,
    budget: int | None,
    json: bool,
) -> None:
    from lang.shell.answers import Wanted
    from lang.shell.questions import ask, prepare, read_question

    wanted = Wanted(
        proof=proof or (latex and not certificate),
        certificate=certificate,
        dfa=algorithm is Algorithm.DFA,
        dot=dot,
        latex=latex,
        json=json,
        budget=budget,
    )
    if json + dot + latex > 1 or (dot and (proof or certificate)):
        raise typer.BadParameter("choose one form of output: --json, --latex or --dot")
    if proof and certificate:
        raise typer.BadParameter("choose one form of evidence: --proof or --certificate")

    if wanted.proof and rule in (Rule.TOP, Rule.FULL):
        raise typer.BadParameter("derivations are for the Kernel rule only; --certificate works under every rule")
    if (wanted.dfa or dot) and rule is Rule.FULL:
        raise typer.BadParameter("under the full rule there is no finite automaton to search or draw")

    def answer() -> Status:
        session = prepare(rule, load or [], given or [], budget)
        if not equal:  # equality is the same under every rule
            session.adopt_named_rule()
            named = session.decider.rule
            if rule is None and named is not Rule.KERNEL and (wanted.proof or wanted.dfa or dot):
                session.decider.rule = Rule.KERNEL
                console.complain(
                    f"note: a loaded file starts with `// rule: {named}`, but this answer is under the Kernel rule"
                    "\n  help: --certificate follows the file's rule"
                )
        return ask(session, read_question(session, left, right, equal=equal), wanted)

    finish(answer, {"holds": None, "counterexample": None, "proof": None} if json else None)


@app.command()
def verify(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="The --json of sub or eq, with its evidence. - is standard input.")
    ],
    json: Json = False,
) -> None:
    """Check a derivation or a certificate, and print what it proves."""
    from lang.cli.paper import verify_file

    finish(lambda: verify_file(file, as_json=json), {"ok": False, "judgement": None, "reason": None} if json else None)


@app.command()
def tree(
    type_: Right,
    depth: Annotated[int, typer.Option(min=0, metavar="N", help="How many edges to follow.")] = 4,
    load: Load = None,
) -> None:
    """Draw the de Bruijn tree of a type."""
    from lang.cli.paper import draw_tree

    finish(lambda: draw_tree(type_, depth, load or []))


@app.command()
def automaton(
    type_: Right,
    minimal: Annotated[bool, typer.Option("--minimal", help="The smallest equal automaton.")] = False,
    dot: Dot = False,
    load: Load = None,
) -> None:
    """Print the binding-tree automaton of a type."""
    from lang.cli.paper import draw_automaton

    finish(lambda: draw_automaton(type_, load or [], smallest=minimal, dot=dot))
