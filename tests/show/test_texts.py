import ast
import re
import tomllib
from pathlib import Path
from string import Formatter

from crankscf import texts
from crankscf.notes import Phrase
from crankscf.stage5_show.words import Words


def slots(text):
    return sorted((name, spec) for _, name, spec, _ in Formatter().parse(text) if name)


def in_language(language):
    return {key: entry[language] for key, entry in texts.catalogue().items()}


def test_both_languages_have_the_same_keys_and_slots():
    english, japanese = in_language("en"), in_language("ja")
    assert {key: slots(text) for key, text in english.items()} == {key: slots(text) for key, text in japanese.items()}


def phrases_in_the_code():
    """Where each note or phrase is made, its key, and the names of its values unless they come from elsewhere."""
    root = Path(texts.__file__).parents[2]
    for folder in ("crankscf", "geometry", "loadcases", "scf", "strength"):
        for file in (root / folder).rglob("*.py"):
            for call in (node for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, ast.Call)):
                if re.fullmatch(r"Note\.\w+|Phrase", ast.unparse(call.func)) and isinstance(call.args[0], ast.Constant):
                    names = [keyword.arg for keyword in call.keywords]
                    for values in call.args[1:]:
                        names += [getattr(key, "value", None) for key in getattr(values, "keys", [None])]
                    yield f"{file.name}:{call.lineno}", call.args[0].value, None if None in names else names


def test_every_note_has_its_words_and_the_values_that_they_need():
    english, found = in_language("en"), list(phrases_in_the_code())
    assert len(found) > 100
    for where, key, names in found:
        assert key in english, where
        assert names is None or {name for name, _ in slots(english[key])} <= set(names), where


def test_no_key_comes_twice():
    files = Path(texts.__file__).parent.glob("*.toml")
    assert sum(len(tomllib.loads(file.read_text("utf-8"))) for file in files) == len(texts.catalogue())


def test_no_sentence_is_left_in_english():
    assert not [key for key, text in in_language("ja").items() if re.search(r"\b(the|is|of|and)\b", text)]


def test_our_symbols_are_set_and_a_users_file_name_is_not():
    said = Words("en").note(Phrase("partial_cycle", {"degrees": 30.0, "file": "<i>p_1.csv"}))
    assert "&lt;i&gt;p_1.csv" in said
    assert "α<sub>B</sub>" in Words("ja").note(Phrase("user_factors", {"names": "alpha_B"}))
    assert "firing_tdc" in Words("en").note(Phrase("negative_work", {"value": -1.0}))
