"""Every public function and result is typed and documented, and its example runs."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import cepstra
from cepstra import simulate

API = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
NAMED = {name: getattr(cepstra, name) for name in cepstra.__all__}
FUNCTIONS = {name: one for name, one in NAMED.items() if inspect.isfunction(one)} | {
    f"simulate.{name}": getattr(simulate, name) for name in simulate.__all__
}


def result_of(function):
    returned = function.__annotations__.get("return")
    if isinstance(returned, str):
        returned = inspect.unwrap(function).__globals__.get(returned)
    return returned if getattr(returned, "__module__", "").startswith("cepstra.") else None


RESULTS = {kind.__name__: kind for kind in map(result_of, FUNCTIONS.values()) if kind}
METHODS = {
    f"{kind.__name__}.{name}": getattr(kind, name)
    for kind in RESULTS.values()
    for name in re.findall(r"\.(\w+)\(", API)
    if inspect.isroutine(getattr(kind, name, None))
}


def sections(documented):
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(documented.__doc__), flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


@pytest.mark.parametrize("name", [*FUNCTIONS, *METHODS])
def test_a_function_has_real_types_and_describes_each_parameter(name):
    function = (FUNCTIONS | METHODS)[name]
    signature, found = inspect.signature(function), sections(function)
    parameters = [one for one in signature.parameters.values() if one.name != "self"]
    types = [signature.return_annotation, *(one.annotation for one in parameters)]
    assert inspect.Signature.empty not in types
    assert not [kind for kind in types if re.match(r"(typing\.)?Any\b", str(kind))]
    assert {"Returns", "Examples", *(["References"] if name in FUNCTIONS else [])} <= found.keys()
    heads = re.findall(r"^(\S[^:\n]*)", found.get("Parameters", ""), flags=re.M)
    assert {one.name for one in parameters} <= set(re.findall(r"\w+", " ".join(heads)))


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_describes_its_fields(name):
    assert {"Attributes", "References", "Examples"} <= sections(RESULTS[name]).keys()


@pytest.mark.parametrize("name", [*FUNCTIONS, *METHODS, *RESULTS])
def test_the_example_runs_by_itself_and_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.cleandoc((FUNCTIONS | METHODS | RESULTS)[name].__doc__)
    example = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    assert any(one.want for one in example.examples)
    assert not doctest.DocTestRunner(verbose=False).run(example).failed
