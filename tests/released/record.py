"""Record what a release promises: ``python record.py FOLDER``, with that release installed.

It works through the files in FOLDER/input by the plan of that name, and writes beside them what the release made.
"""

import contextlib
import dataclasses
import enum
import inspect
import json
import re
import shutil
import subprocess
import sys
import typing
from pathlib import Path

import numpy as np
import typer

import crankscf
from crankscf.cli import app


class Plan(typing.NamedTuple):
    """What is recorded of a release: cases with their methods, studies, and command lines."""

    results: dict
    studies: tuple
    commands: tuple


PLANS = {
    "0.1.0": Plan(
        {"engine": "formula", "semi_built": "fe", "drawn": "fe"},
        ("study", "drawn_study"),
        (
            "run engine.toml --method formula --json",
            "run semi_built.toml --method rule --json",
            "run drawn_plain.toml --method formula --json",
            "run absent.toml --json",
            "size semi_built.toml --vary loads.web_moment --between 5000 20000 --method formula --json",
            "size engine.toml --vary web.thickness --between 24 30 --target 9 --method formula --json",
            "staircase staircase.csv --case engine.toml --core-limit 300 --specimen-radius 5 --json",
            "hardened-depth --tested-limit 400 --core-limit 300 --specimen-radius 5 --json",
        ),
    ),
    "0.2.0": Plan(
        {"engine": "formula", "semi_built": "estimate", "line": "fe", "drawn": "fe"},
        ("study",),
        (
            "run engine.toml --method formula --json",
            "run semi_built.toml --method estimate --json",
            "run line.toml --json",
            "run drawn.step --json",
            "life notch.toml --json",
            "optimise semi_built.toml --vary web.thickness=55:75 --target 1.3 --json",
            "staircase staircase.csv --case engine.toml --core-limit 300 --specimen-radius 5 --json",
        ),
    ),
}
MANUAL = Path(__file__).parents[2] / "docs"
PAGES = ("results", "python", "verdict", "studies", "shaft-line", "life")
SPOT = {"place": "pin_fillet", "load_case": "bending", "around": 0, "across": 45}
METHODS = {"Case": ("vary",), "Result": ("to_json", "save", "save_folder", "load", "report", "plot", "stress_at")}


def signatures():
    """Of each public function, class and method: every parameter's kind and default."""
    crankscf.Case.model_rebuild()  # Pydantic gives it a signature only once it is built.
    public = {name: getattr(crankscf, name) for name in crankscf.__all__ if not name.endswith(("Error", "Result"))}
    public |= {f"{kind}.{name}": getattr(getattr(crankscf, kind), name) for kind in METHODS for name in METHODS[kind]}
    return {
        name: {
            key: f"{each.kind.name} {'required' if each.default is each.empty else repr(each.default)}"
            for key, each in inspect.signature(function).parameters.items()
        }
        for name, function in public.items()
    }


def command_line():
    """Of each command: its arguments in order and its flags, with the values that they take."""
    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        kinds = typing.get_type_hints(command.callback)
        found[name] = {
            f"argument {arguments.index(each) + 1}" if each in arguments else flag: {
                "required": each.required,
                "values": 0 if getattr(each, "is_flag", False) else each.nargs,
                "default": None if each.required else getattr(each.default, "value", each.default),
                "choices": choices(kinds[each.name]),
            }
            for each in command.params
            for flag in each.opts
        }
    return found


def choices(kind):
    kinds = (kind, *typing.get_args(kind))
    return [member.value for each in kinds if isinstance(each, enum.EnumType) for member in each]


def attributes(value, path):
    """The dotted path of every public attribute that can be reached from an object. ``[]`` is any entry of a tuple."""
    if isinstance(value, tuple):
        return {found for item in value for found in attributes(item, f"{path}[]")} | {path}
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in attributes(item, f"{path}[{key}]")} | {path}
    if not dataclasses.is_dataclass(value):
        return {path}
    names = [
        field.name for field in dataclasses.fields(value) if field.name != "input" and "hidden" not in field.metadata
    ]
    return {found for name in names for found in attributes(getattr(value, name), f"{path}.{name}")} | {path}


def alike(paths):
    """All results count as one kind of object, and all entries of a dict as one."""
    return {re.sub(r"^(?!stress\b|sizing\b)\w+", "result", re.sub(r"\[[^]]+\]", "[]", path)) for path in paths}


def documented(paths, manual):
    """Of the paths of attributes, those whose every name stands in a manual's pages on results and on Python."""
    text = "".join((manual / f"{page}.md").read_text("utf-8") for page in PAGES if (manual / f"{page}.md").exists())
    names = {name for quoted in re.findall(r"`([^`\n]+)`", text) for name in re.findall(r"\w+", quoted)}
    return sorted(path for path in alike(paths) if set(re.findall(r"\.(\w+)", path)) <= names and path[-1] != "]")


def keys(data, path=""):
    """The path of every key in JSON data, with its kind of value. A note's values may change with its wording."""
    if isinstance(data, dict):
        inner = {key: item for key, item in data.items() if key != "values" or "text" not in data}
        return {found for key, item in inner.items() for found in keys(item, f"{path}.{key}")} or {path}
    if isinstance(data, list):
        return {found for item in data for found in keys(item, f"{path}[]")}
    kind = {type(None): "null", bool: "boolean", str: "text"}.get(type(data), "number")
    return {f"{path} {kind}"}


def objects(folder):
    """One of each kind of object that the library returns."""
    case = crankscf.load_case(folder / "input" / "engine.toml")
    drawn = crankscf.Result.load(folder / "drawn.json")
    return {name: crankscf.Result.load(folder / f"{name}.json") for name in PLANS[folder.name].results} | {
        "by_formula": crankscf.analyse(case, "formula"),
        "stress": drawn.stress_at(**SPOT),
        "sizing": crankscf.size(case, "web.thickness", (19, 30), target=1.4, method="formula"),
    }


def cut_down(result):
    """With the fields of only the elements at ``SPOT``, since the whole ones take megabytes."""
    whole, spot = result.fields["fillets"], result.stress_at(**SPOT).point
    cells = whole.cells[(np.linalg.norm(whole.points[whole.cells] - spot, axis=2) < 5).any(axis=1)]
    used = np.unique(cells)
    part = dataclasses.replace(
        whole,
        points=whole.points[used],
        cells=np.searchsorted(used, cells),
        stress={name: values[used] for name, values in whole.stress.items()},
        zones={key: np.searchsorted(used, zone[np.isin(zone, used).all(axis=1)]) for key, zone in whole.zones.items()},
    )
    return dataclasses.replace(result, fields={"fillets": part})


def record(folder):
    source, plan = folder / "input", PLANS[folder.name]
    for name, method in plan.results.items():
        file = folder / f"{name}.json"
        result = crankscf.analyse(crankscf.load_case(source / f"{name}.toml"), method)
        (cut_down(result) if name == "drawn" else dataclasses.replace(result, fields=None)).save(file)
        # A result names its files by their full paths.
        file.write_text(file.read_text().replace(f"{source}/", ""))
    for name in plan.studies:
        with contextlib.suppress(FileNotFoundError):
            shutil.rmtree(folder / name)
        crankscf.sweep(source / f"{name}.toml", folder / name)
        (folder / name / "results.html").unlink()
    answers = {}
    for line in plan.commands:
        ran = subprocess.run([sys.executable, "-m", "crankscf", *line.split()], cwd=source, capture_output=True)
        answers[line] = {"exit_code": ran.returncode, "keys": sorted(keys(json.loads(ran.stdout)))}
    made = objects(folder)
    interface = {
        "names": crankscf.__all__,
        "signatures": signatures(),
        "commands": command_line(),
        "answers": answers,
        "attributes": documented({path for name, value in made.items() for path in attributes(value, name)}, MANUAL),
        "method_version": int(made["drawn"].versions["fe_method"]),
        "von_mises": made["stress"].von_mises,
    }
    (folder / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).absolute())
