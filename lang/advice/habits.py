"""Habits from other languages, by the kind of error that they cause."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from checker import Diagnostic
from checker.internals import prelude
from lang.advice import rewrites as r
from lang.advice.surroundings import GROUP, INSIDE, PLAIN, Found
from lang.syntax.lexer import BUILT_IN_TYPES, KEYWORDS


class Habit:
    """With a rewrite, the pattern may be generous, since the edit is tried. `hint` is shown with an edit that passes,
    less any example; and alone only if `is_sure`, so it must then be true wherever the pattern matches.

    In a template, `$a` is the text of the group `a`, and `@a` is that text as an argument.
    """

    def __init__(
        self, pattern: str, hint: str, *rewrites: str | Callable[[Found], Iterator[str]], is_sure: bool = True
    ) -> None:
        self.pattern, self.hint, self.rewrites, self.is_sure = pattern, hint, rewrites, is_sure

    def replacements(self, found: Found) -> Iterator[str]:
        def filled(group: re.Match[str]) -> str:
            return found[group[2]] if group[1] == "$" else r.argument(found[group[2]])

        for each in self.rewrites:
            yield from [re.sub(r"([$@])(\w+)", filled, each)] if isinstance(each, str) else each(found)


def habits_for(error: Diagnostic) -> Sequence[Habit]:
    topics = [*error.wanted, "a Nat" if (error.found, error.expected) == (prelude.INT, prelude.NAT) else "", error.code]
    return [habit for topic in topics for habit in _HABITS.get(topic, ())]


_NAME = rf"(?<![\w'.#])(?!(?:{'|'.join(sorted(KEYWORDS))}|return)\b)[a-z_][\w']*+"
_TYPE = r"(?<![\w'])[A-Z][\w']*+"
_ATOM = rf"""(?:{_NAME}|\b(?:true|false|unit)\b|(?<![\w.])\d++(?:\.\d++)?|"_*"|(?<![\w')\]}}]){GROUP})"""
_PATH = rf"{_ATOM}(?:[.#][\w']++)*+"
_SELECTIONS = r"(?: [.#][\w']++)*+"
_ARGUMENTS = rf"(?: (?:{_ATOM}|{GROUP}){_SELECTIONS})++"
_TYPES = rf"(?: \[{INSIDE}\])*+"
_LIST = rf"\((?P<list>{INSIDE})\)"
_NO_CALL = rf"(?=\(\s*\)|\((?:(?!,){PLAIN}|{GROUP})*+,)"  # `()` or `(a, ...`
_REST = rf"(?:(?![;,]){PLAIN}|{GROUP})*+"
_SAME_COMMAND = r"(?:(?!\n[^\s)}]).)"  # a line at the margin may follow a missing `;`
_STAGE = rf"(?:(?![;,=|]|\b(?:in|if|then|else|of)\b){PLAIN}|{GROUP})"
_STAGES = rf"(?=\S){_STAGE}++(?:\|>{_STAGE}++)+"
_METHOD = rf"\bmethod {_NAME}(?: {GROUP})*+"
_NEW = rf"\bnew (?:exact\b)? {_TYPE}{_TYPES}"

_FUNCTION = "a function starts with `lambda`, as in `lambda x:T. t`"
_RETURN = "there is no `return`: a body is a term, and its value is the result, as in `method m: T = t;`"
_LETREC = "a definition that uses itself needs `letrec` and a type, as in `letrec f (x: S): T = t`"
_NEGATIVE = "this `-` subtracts; a negative argument needs parentheses"
_DIFFERENCE = "a difference may be negative, so it is an `Int`"
_ABSTRACT = "there is no `abstract`: a method with no body is abstract, and so is its class"
_UNCHAINED = "a `#` sends to the argument just before it; `|>` sends to the result, as in `o#m a |> #n b`"
_LOOSEST = "`|>` is looser than every other operator"
_CHAINS = [
    Habit(rf"{_ATOM}(?: \.\w++\({INSIDE}\)){{2,}}+", _UNCHAINED, r.calls, is_sure=False),
    Habit(rf"(?:{_NEW} {GROUP}|{_ATOM}){_SELECTIONS}{_ARGUMENTS}", _UNCHAINED, r.chain, is_sure=False),
    Habit(rf"{_PATH} (?::=|<- \w+ =) (?P<old>{_STAGES})", _LOOSEST, "($old)", is_sure=False),
]
_SMALL_TYPE = Habit(
    rf"\A(?:class|interface|type)\s+(?P<old>{_NAME}) [{{=].*", "types start with a capital letter", r.type_name
)

_SYNTAX = [
    # Declarations
    Habit(r"\b(?P<old>abstract\s+)(?:class|interface) ‹", _ABSTRACT, ""),
    Habit(r"‹abstract› (?=method|class)", _ABSTRACT, ""),
    Habit(r"‹(?:public|private|protected)› ", "a member starts with `field` or `method`, and is public", ""),
    Habit(r"‹implements›", "subtyping goes by structure, and needs no `implements`; `extends` inherits", "extends"),
    Habit(rf"{_TYPE} (?:‹>›:|‹super›)", "there are no lower bounds: a variable has only an upper one, as in `B <: A`"),
    Habit(rf"[\[,] {_TYPE} (?P<old>‹extends›)", "a bound follows `<:`", "<:"),
    Habit(
        rf"\b(?:class|interface) ‹(?:{'|'.join(sorted(KEYWORDS | BUILT_IN_TYPES))})›", "a keyword cannot name a class"
    ),
    _SMALL_TYPE,
    Habit(r"\Aand\s+(?:class|interface|type)? ‹[A-Z]", "`and` goes on with a group, so no `;` comes before it"),
    Habit(
        rf"\bextends\s[^{{;]*\{{ (?:‹#›|‹{_NAME}› :|‹{_TYPE}›)",
        "this `{` opens the class, whose members start with `field` or `method`; a record type goes in parentheses",
    ),
    Habit(
        rf"\bfield {_NAME} (?::[^;=]*)?‹=›",
        "a field has a type and no default: `new` gives every field its value, and a function can supply the usual one",
    ),
    Habit(rf"{_METHOD} ‹(?:[={{;]|->)›", "a method needs its result type, as in `method m (x: S): T = t;`"),
    Habit(rf"{_METHOD} :[^;=]*‹\{{›|\{{ return ‹|\{{ ‹return", _RETURN),
    Habit(
        rf"{_METHOD} :[^;=]*=(?:(?!;){PLAIN}|{GROUP})*+; ‹"
        rf"(?!\w+› (?:method|field|\w+ \(|:|\( \)|\( \w+ :)|[}};›=<>+*/%&|.#])",
        "a `;` ends the method; a body of several steps goes in parentheses, as in `(a; b)` or `let x = a in b`",
    ),
    Habit(rf"\A(?:def|function|fun|fn)\s+{_NAME} \(.*", "a function is defined with `let`, as in `let f (x: T) = t;`"),
    Habit(rf"\A(?P<old>const|var|val)\s+{_NAME} ‹[=:]›", "a name is bound with `let`", "let"),
    Habit(rf"\b(?P<old>let\s+rec) ‹{_NAME}", "`letrec` is one word, as in `letrec f (x: S): T = t`", "letrec"),
    Habit(r"\b(?P<old>let)\s(?:(?!\blet)[^;])*‹and›", "only `letrec` joins definitions with `and`", "letrec"),
    Habit(
        rf"\b(?P<head>(?:method|let|letrec|and)\s+{_NAME}{_TYPES}) {_NO_CALL}{_LIST}",
        "each parameter has parentheses of its own, and a method may have none, as in `f (x: S) (y: T)`",
        r.parameters,
    ),
    Habit(
        rf"\b(?:let|letrec|method)\s+{_NAME} (?:‹{_NAME}|\( {_NAME} ‹\))",
        "each parameter has parentheses and a type, as in `f (x: S) (y: T)`",
    ),
    # Patterns
    Habit(r"\bmatch\s[^;]*‹with›", "a variant is taken apart with `case t of <a=x> ==> u | <b=y> ==> v`"),
    Habit(
        r"""(?:\bof|\|) (?:< \w+ = )?‹(?:[-\d"]|true›|false›)""",
        "a pattern is never a literal: `case` takes a variant apart, and `if x == 0 then t else u` compares",
    ),
    Habit(r"(?:\bof|\|) ‹[({]", "`case` takes a variant apart; for a tuple or a record, use `let {a, b} = t in u`"),
    Habit(r"(?:>|\b_) (?P<old>‹(?:->|=>)›)", "an arm has a long arrow", "==>", is_sure=False),
    Habit(rf"\blet (?P<old>‹\(›(?P<list>{INSIDE})\))", "a tuple is taken apart in braces", "{$list}"),
    # Functions and calls
    Habit(rf"(?:\b(?:fun|fn|lambda)\b|\\)(?P<list>(?: {_NAME} ,?)+) (?:->|=>)", _FUNCTION, r.function),
    Habit(rf"(?P<list>{_NAME}|\({INSIDE}\)) =>", _FUNCTION, r.function, is_sure=False),
    Habit(rf"\blambda\b(?P<list>(?: {_NAME} ,?)+):(?: \w+)?(?![^.;]*\.)", _FUNCTION),
    Habit(rf"\blambda (?P<list>\({INSIDE}\)) \.", _FUNCTION, r.function),
    Habit(rf"(?P<head>{_NEW}) {_LIST}", "`new` takes the fields by name, as in `new C {x = t}`", r.fields),
    Habit(rf"(?P<old>{_NEW}) ‹(?![<(])", "`new` needs braces, even with no fields, as in `new C {x = t}`", "$old {}"),
    Habit(
        rf"{_ATOM}(?:[.#]\w++|\[{INSIDE}\]|(?!{_NO_CALL})\({INSIDE}\))*+ {_NO_CALL}\({INSIDE}\)(?:[.#]\w++|{GROUP})*+",
        "arguments follow with spaces between them, and `#` sends a method, as in `f a b` and `o#m a b`",
        r.calls,
    ),
    Habit(r"(?<![\w')\]])\( \)(?! =>)", "the empty value is `unit`, and its type is `Unit`", "unit", "Unit"),
    Habit(rf"(?<![\w')\]]){_NO_CALL}{_LIST}(?! =>)", "a tuple goes in braces, as in `{a, b}`", "{$list}"),
    Habit(
        rf"(?P<head>)\{{(?P<list> #?{_NAME} :{INSIDE})\}}",
        "a field gets its value with `=`, and only its type with `:`",
        r.fields,
        is_sure=False,
    ),
    Habit(
        rf"(?P<head>{_TYPE}|{_NAME}(?:[.#]\w++)*+) <(?P<list> [A-Z][\w\s,<>]{{0,100}})>",
        "a type's arguments follow it, and elsewhere types go in square brackets, as in `List T` and `f [T]`",
        r.type_arguments,
    ),
    Habit(rf"(?<![\w'])(?P<old>(?=\S)(?:{_STAGE}++\|>)++[^‹;]*?) ‹[-+*/%<>=!&|]", _LOOSEST, "($old)", is_sure=False),
    # Single words and signs
    Habit(r"""‹'›(?P<text>[^'"\n]*)'""", 'strings are written between plain `"`', '"$text"'),
    Habit(r"‹return› ", _RETURN, ""),
    Habit(r"\A‹#›|\(‹\*›\s", "a comment is `// ...` or `/* ... */`"),
    Habit(r"‹\?›", "a choice is written `if t then u else v`"),
    Habit(r"[=(,] ‹(?:\[|(?:Some|None)›(?! [A-Z]))", "lists and options are variants, as in `<nil>` and `<some=t>`"),
    Habit(r"\bif\b[^;]*?(?P<old>(?:==)?‹=›)", "`==` compares", "==", is_sure=False),
    Habit(r"\A[\w.]+\.\w+ ‹=›", "nothing assigns to a field: `o <- f = t` is a copy of `o` with another value"),
    Habit(r"< \w+ = [^;<]*(?:> ‹|‹>)", "a comparison inside `<a=...>` needs parentheses"),
    Habit(rf"(?P<old>‹{_NAME}›)", "types start with a capital letter", r.type_name, is_sure=False),
    Habit(rf"(?P<old>‹{_TYPE}›)", "terms and labels start with a lower-case letter", r.term_name, is_sure=False),
    Habit(rf"(?P<old>‹{_TYPE}›)", "a type argument goes in brackets", "[$old]", is_sure=False),
    Habit(rf"(?P<old>‹(?:!|-|ref|fix)› {_PATH})", "here this needs parentheses", "($old)", is_sure=False),
    Habit(
        rf"(?P<old>‹(?:lambda|\\|λ|let|letrec|if|case|try)›{_REST})",
        "here this needs parentheses",
        r.enclosed,
        is_sure=False,
    ),
]

_HABITS: Mapping[str, Sequence[Habit]] = {
    "syntax": _SYNTAX,
    "missing-semicolon": [Habit("‹›", "end it with `;`", ";")],
    "unknown-name": [
        Habit(rf"\b(?P<old>let)\s+(?P<name>{_NAME})(?:(?!\bin\b){_SAME_COMMAND})*‹(?P=name)›", _LETREC, "letrec"),
        Habit(rf"\b(?P<old>let)\s+(?P<name>{_NAME}){_SAME_COMMAND}*‹(?P=name)›", _LETREC, "letrec", is_sure=False),
        Habit(rf"\A(?P<old>{_NAME}) [:=](?!=){_SAME_COMMAND}*‹(?P=old)›", _LETREC, "letrec $old"),
        _SMALL_TYPE,
        Habit("‹this›", "the receiver of a method is called `self`", "self"),
        Habit("‹return› ", _RETURN, ""),
        Habit("‹(?:null|undefined|nil)›", "there is no null value: use a variant, such as `<none>`"),
        Habit(r"(?<=\s)‹and›", "`&&` joins conditions", "&&", is_sure=False),
        Habit(r"(?<=\s)‹or›", "`||` joins conditions", "||", is_sure=False),
    ],
    "unknown-type": [
        Habit(rf"\A(?P<old>{_TYPE})[^=<]*=.*‹(?P=old)›", "a type that uses itself needs `type`", "type $old"),
        Habit(rf"(?P<old>‹{_TYPE}›)", "this type has another name here", r.type_name, is_sure=False),
    ],
    "missing-case": [
        Habit(
            r"‹(?:[^›]*?)==> (?P<old>case\b[^›]*)›",
            "the inner `case` takes the arms that follow, unless it is in parentheses",
            r.enclosed,
            is_sure=False,
        )
    ],
    "a Nat": [
        Habit(r"‹(?P<left>[^›]*[^\s›]) - 1›", f"{_DIFFERENCE}; `pred` stops at 0", "pred @left", is_sure=False),
        Habit(r"‹\((?P<left>[^›]*[^\s›]) - 1 \)›", f"{_DIFFERENCE}; `pred` stops at 0", "(pred @left)", is_sure=False),
        Habit(
            rf"(?P<old>‹\(?+(?:{PLAIN}|{GROUP})*?[\w)] -[^›]*›)",
            f"{_DIFFERENCE}; `abs` makes a `Nat` of it",
            "abs @old",
            "(abs @old)",
        ),
    ],
    "++": [Habit(rf"‹[^›]*›(?: \+\+?{_ARGUMENTS})++", "`++` joins strings", r.joined_strings)],
    "an argument": [Habit(rf"‹[^›]*› (?P<old>-{_PATH})", _NEGATIVE, "($old)")],
    "a function": [
        Habit(r"[\w')}\]]\s+(?P<old>-‹[\w.#]+›)", _NEGATIVE, "($old)"),
        Habit(r"‹[^›]*›(?P<old>)[^\S\n]*\n+\S", "if the next line is a new command, a `;` is missing here", ";"),
    ],
    "an object": [*_CHAINS, Habit(r"#[\w']+\s[^;]*‹[^›]*› #", _UNCHAINED)],
    **dict.fromkeys(
        ("wrong-type", "not-a-subtype", "no-such-method", "no-such-field", "binary-method", "needs-annotation"), _CHAINS
    ),
}
