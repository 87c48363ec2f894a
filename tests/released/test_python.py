"""The wheel's modules, names and signatures. A name may move if its old module exports it."""

import ast
import importlib
import inspect
import pkgutil
import re
from typing import Literal, get_args, get_origin

import pytest

from custom_components.wattwhen import core

POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
STARRED = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
FACT = re.compile(r"wattwhen([\w.]*)(?::([\w.]+))?(?:(\(.*\))| has (.*))?")


def test_the_wheel_s_names_and_signatures(still_offers):
    still_offers("python", (fact for name in public_modules() for fact in facts_of(name)), holds)


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        (lambda a, b=1, *, c: 0, True),
        (lambda a, b=1, more=2, *, c=3, d=4: 0, True),
        (lambda a, more=2, b=1, *, c: 0, False),
        (lambda a, b=2, *, c: 0, False),
        (lambda a, b, *, c: 0, False),
        (lambda a, b=1, *, c, d: 0, False),
        (lambda a, *, b=1, c: 0, False),
        (lambda renamed, b=1, *, c: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_a_signature_may_only_gain_optional_arguments(new, fits):
    assert accepts("(a, b=1, *, c)", new) is fits


def public_modules():
    yield ""
    for module in pkgutil.walk_packages(core.__path__, f"{core.__name__}."):
        name = module.name.removeprefix(core.__name__)
        inside_scheduler = name.startswith(".scheduler.") and name != ".scheduler.gaps"
        if not inside_scheduler and "._" not in name:
            yield name


def facts_of(module_name):
    module = importlib.import_module(core.__name__ + module_name)
    yield f"wattwhen{module_name}"
    for name in {*getattr(module, "__all__", ()), *defined_in(module)}:
        path, value = f"wattwhen{module_name}:{name}", getattr(module, name)
        yield path + signature_of(value)
        yield from (f"{path} has {choice}" for choice in choices_in(value))
        if inspect.isclass(value) and value.__module__.startswith(core.__name__):
            for member in members_of(value):
                yield f"{path}.{member}{signature_of(getattr(value, member, None))}"


def defined_in(module):
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names = [node.name]
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = [n.id for each in targets for n in ast.walk(each) if isinstance(n, ast.Name)]
        else:
            continue
        # A single letter is a type variable.
        yield from (name for name in names if not name.startswith("_") and len(name) > 1)


def members_of(kind):
    """Its methods, properties and fields, and the attributes that its methods set."""
    names = set()
    for base in kind.__mro__:
        if base.__module__.startswith(core.__name__):
            names |= {*vars(base), *inspect.get_annotations(base)}
            names |= set(getattr(base, "__static_attributes__", ()))
    return {name for name in names if not name.startswith("_")}


def choices_in(value):
    """The words of a Literal, or of a constant such as MODES."""
    items = get_args(value) if get_origin(value) is Literal else value
    if not isinstance(items, tuple | list | dict | set | frozenset):
        return []
    return [item for item in items if isinstance(item, str) and item.isidentifier()]


def signature_of(value):
    if inspect.isclass(value):
        called = value.__module__.startswith(core.__name__) and not issubclass(value, Exception)
    else:
        called = inspect.isroutine(value) and callable(value)
    if not called:
        return ""
    bare = [
        each.replace(annotation=each.empty, default=_literal(each.default))
        for each in inspect.signature(value).parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=...")


def _literal(default):
    plain = isinstance(default, int | float | str | None) or default == ()
    return default if plain or default is inspect.Parameter.empty else ...


def holds(fact):
    module_name, path, signature, choice = FACT.fullmatch(fact).groups()
    name, _, member = (path or "").partition(".")
    try:
        value = importlib.import_module(core.__name__ + module_name)
        value = getattr(value, name) if name else value
        if member and not signature:
            return hasattr(value, member) or member in members_of(value)
        value = getattr(value, member) if member else value
    except ImportError, AttributeError:
        return False
    if choice:
        return choice in choices_in(value)
    return not signature or accepts(signature, value)


def accepts(signature, function):
    """Whether every call that suited the signature suits the function, and means the same."""
    old = inspect.signature(eval(f"lambda {signature[1:-1]}: None", {"inf": float("inf")}))
    new = inspect.signature(function).parameters
    in_order = [each.name for each in new.values() if each.kind in POSITIONAL]
    for position, was in enumerate(old.parameters.values()):
        now = new.get(was.name)
        if now is None or (was.kind in STARRED and now.kind != was.kind):
            return False
        if was.kind in POSITIONAL and in_order[position : position + 1] != [was.name]:
            return False
        if was.default is not was.empty and _literal(now.default) != was.default:
            return False
    added = (each for name, each in new.items() if name not in old.parameters)
    return all(each.default is not each.empty or each.kind in STARRED for each in added)
