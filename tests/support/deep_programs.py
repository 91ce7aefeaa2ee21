"""Programs nested n deep, one for each way to nest, with the printed value of the last command."""

BOX = "class Box [A] { method put (a: A): Self = self; method get (a: A): A = a; }"


def deep_programs(n):
    xs = [f"x{i}" for i in range(n)]
    return {
        "parentheses": ("(" * n + "1" + ")" * n + ";", "1"),
        "sum to the left": ("1" + " + 1" * n + ";", str(n + 1)),
        "sum to the right": ("1 + (" * n + "1" + ")" * n + ";", str(n + 1)),
        "conjunction": ("true && (" * n + "true" + ")" * n + ";", "true"),
        "arguments": ("f = lambda n:Nat. n + 1;" + "f (" * n + "0" + ")" * n + ";", str(n)),
        "let": ("let x = 0 in " + "let x = succ x in " * n + "x;", str(n)),
        "let in values": ("let x = " * n + "1" + " in x" * n + ";", "1"),
        "letrec": ("letrec f:Nat -> Nat = lambda n. " * n + "n" + " in f 1" * n + ";", "1"),
        "definitions": ("let f (n: Nat): Nat = " * n + "n" + " in f 1" * n + ";", "1"),
        "recursive definitions": ("letrec f (n: Nat): Nat = " * n + "n" + " in f 1" * n + ";", "1"),
        "groups": ("letrec f (n: Nat): Nat = g n and g (n: Nat): Nat = " * n + "n" + " in f 1" * n + ";", "1"),
        "parameters": ("let f " + "".join(f"({x}: Nat) " for x in xs) + "= x0 in f" + " 1" * n + ";", "1"),
        "patterns": ("let " + "{" * n + "x" + "}" * n + " = " + "{" * n + "1" + "}" * n + " in x;", "1"),
        "lets with patterns": ("let x = 0 in " + "let {x, _} = {succ x, 0} in " * n + "x;", str(n)),
        "last arms": ("v = <c> as <a, b, c>;" + "case v of <a> ==> 0 | _ ==> " * n + "1;", "1"),
        "negations": ("- " * (2 * n) + "1;", "1"),
        "else": ("succ (" + "if false then 0 else " * n + "1);", "2"),
        "then": ("if true then " * n + "1" + " else 0" * n + ";", "1"),
        "conditions": ("if " * n + "true" + " then true else false" * n + ";", "true"),
        "case": ("case <a=1> of <a=x> ==> " * n + "x;", "1"),
        "try": ("try " * n + "error" + " with error" * (n - 1) + " with 1;", "1"),
        "blocks": ("(unit; " * n + "1" + ")" * n + ";", "1"),
        "lambdas": ("(" + "".join(f"lambda {x}:Nat. " for x in xs) + " + ".join(xs) + ")" + " 1" * n + ";", str(n)),
        "checked lambdas": ("(" + "lambda x. " * n + "x) as " + "Nat -> " * n + "Nat;", "<fun>"),
        "type lambdas": ("(" + "lambda X. " * n + "1)" + " [Nat]" * n + ";", "1"),
        "operator variables": ("(" + "lambda F::*=>*. " * n + "1)" + " [Ref]" * n + ";", "1"),
        "applied operators": (
            "(lambda F::*=>*. lambda x:" + "F (" * n + "Nat" + ")" * n + ". x) [lambda A. A] 1;",
            "1",
        ),
        "type arguments": (
            "("
            + "".join(f"lambda X{x}. " for x in xs)
            + "lambda f:"
            + "".join(f"X{x} -> " for x in xs)
            + "Nat. 1)"
            + " [Nat]" * n
            + ";",
            "<fun>",
        ),
        "records": ("{a=" * n + "1" + "}" * n + ";", "{a=" * n + "1" + "}" * n),
        "checked records": (
            "({a=" * n + "1" + "})" * n + " as " + "{a:" * n + "Int" + "}" * n + ";",
            "{a=" * n + "1" + "}" * n,
        ),
        "projections": ("{a=" * n + "1" + "}" * n + ".a" * n + ";", "1"),
        "updates": ("({#a=0}" + " <- a = 1" * n + ").a;", "1"),
        "variants": ("<a=" * n + "1" + ">" * n + ";", "<a=" * n + "1" + ">" * n),
        "cells": ("!(" * n + "ref (" * n + "1" + "))" * n + ";", "1"),
        "ascriptions": ("1" + " as Nat" * n + ";", "1"),
        "packages": ("p = {*Nat, 1} as {Some X, X};" + "let {X, x} = p in " * n + "1;", "1"),
        "joins": (
            "if true then " + "{a=" * n + "1" + "}" * n + " else " + "{a=" * n + "true" + "}" * n + ";",
            "{a=" * n + "1" + "}" * n,
        ),
        "messages": ("class C { method m: Self = self; method n: Nat = 1; } new C {}" + "#m" * n + "#n;", "1"),
        "pipes": ("0" + " |> succ" * n + ";", str(n)),
        "several names": ("(lambda " + " ".join(xs) + ". x0) as " + "Nat -> " * n + "Nat;", "<fun>"),
        "chains": (BOX + "new Box {}" + " |> #put 1" * n + " |> #get 2;", "2"),
        "receivers in arguments": (BOX + "(new Box {})#get (" * n + "1" + ")" * n + ";", "1"),
        "arguments of arrows": ("lambda x:" + "(" * n + "Nat" + " -> Nat)" * n + ". x;", "<fun>"),
        "quantifiers": ("lambda x:" + "All X. " * n + "X. x;", "<fun>"),
        "bounds": ("lambda x:" + "All X<:" * n + "Nat" + ". X" * n + ". x;", "<fun>"),
        "recursive types": (
            "(lambda x:" + "Rec X. {a:" * n + "X" + "}" * n + ". x) as (Rec Y. {a:Y}) -> Top;",
            "<fun>",
        ),
        "abbreviations": ("F X = {X}; lambda x:" + "F (" * n + "Nat" + ")" * n + ". x as Top;", "<fun>"),
        "aliases": ("A0 = Nat;" + "".join(f"A{i + 1} = A{i};" for i in range(n)) + f"1 as A{n};", "1"),
    }
