"""The report's pictures of mesh and stress, drawn in one go."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from crankscf.report.blocks import Figure, Key, Scale, embedded
from crankscf.report.render import ABOVE, BANDS, TOP, draw
from crankscf.report.sampling import measure_of, shown_factors
from crankscf.report.scenes import FACE_KINDS, HEIGHT, WIDTH, Scene, Stage
from crankscf.report.words import Words, figure, symbols
from crankscf.results.records import Record
from crankscf.scf.summary import FeFactor, ModelName, model_of

_MEASURES = {"von_mises": "von_mises", "equivalent_shear": "shear", "largest_principal": "principal"}


@dataclass(frozen=True)
class Pictures:
    mesh: list[Figure]
    stress: dict[tuple[str, str], list[Figure]]
    """By model and load case."""
    drawn_by: str | None
    model: Figure | None = None
    """A STEP model with its recognised faces."""


@dataclass(frozen=True)
class _Shot:
    group: tuple[str, str] | None
    scene: Scene
    caption: str
    scale: Scale | None = None


def take_pictures(result: Record, words: Words) -> Pictures:
    shots = [shot for model in result.fields or () for shot in _shots(result, model, words)]
    if not shots:
        return Pictures([], {}, None)
    recognised = [Stage(next(iter(result.fields.values()))).recognised()] if result.cad and result.fields else []
    images, drawn_by = draw([shot.scene for shot in shots] + recognised)
    found = Pictures([], {}, drawn_by, _model_figure(recognised[0], images.pop(), words) if recognised else None)
    for shot, image in zip(shots, images, strict=True):
        marks = [(mark, symbols(mark.name)) for mark in shot.scene.marks]
        picture = Figure(embedded(image, "jpeg"), shot.caption, (), shot.scale, marks, _ruler(shot.scene))
        (found.mesh if shot.group is None else found.stress.setdefault(shot.group, [])).append(picture)
    return found


def _model_figure(scene: Scene, image: bytes, words: Words) -> Figure:
    assert scene.kinds is not None
    keys = [
        Key(words(f"face_{kind}"), colour) for n, (kind, colour) in enumerate(FACE_KINDS.items(), 1) if n in scene.kinds
    ]
    return Figure(embedded(image, "jpeg"), words("model_picture"), keys, ruler=_ruler(scene))


def _shots(result: Record, model: ModelName, words: Words) -> Iterator[_Shot]:
    assert result.fields is not None
    stage = Stage(result.fields[model])
    factors = [factor for factor in shown_factors(result).values() if model_of(factor.peak.place) == model]
    if model == next(iter(result.fields)):
        yield _Shot(None, stage.overview(), words(f"mesh_of_{model}"))
    first = {factor.peak.place: factor for factor in reversed(factors)}
    for factor in reversed(first.values()):
        if factor is factors[0]:
            yield _Shot(None, stage.close_up(factor), words("mesh_close", where=_where(result, factor, words)))
        key = "section_outlet" if model == "oil_bore" else "section_fillet"
        scene = stage.section(factor.peak.place, factor.peak.web)
        yield _Shot(None, scene, words(key, where=_where(result, factor, words)))
    for case in dict.fromkeys(factor.peak.load_case for factor in factors):
        own = [factor for factor in factors if factor.peak.load_case == case]
        measure = measure_of(stage.whole, own[0])
        label, values = words(_MEASURES[measure.__name__]), stage.values(case, measure)
        top = max(factor.peak.stress for factor in own)
        scene = stage.overview(own, values / top)
        yield _Shot((model, case), scene, words("whole_throw"), _scale(label, top, scene))
        for factor in own:
            peak = factor.peak
            scene = stage.close_up(factor, values / peak.stress)
            sum_ = f"{factor.name} = {figure(peak.stress)} / {figure(peak.nominal)} = {factor.value:.3f}"
            caption = words("close_up", where=_where(result, factor, words), sum=symbols(sum_.replace(" ", "\xa0")))
            yield _Shot((model, case), scene, caption, _scale(label, peak.stress, scene))


def _where(result: Record, factor: FeFactor, words: Words) -> str:
    peak = factor.peak
    return words.where(peak.place, peak.web if len(result.webs) > 1 and peak.place != "oil_bore" else None)


def _scale(label: str, top: float, scene: Scene) -> Scale:
    assert scene.values is not None
    decimals = max(0, 2 - math.floor(math.log10(top)))
    ticks = [f"{top * step / len(BANDS):.{decimals}f}" for step in range(0, len(BANDS) + 1, 2)]
    return Scale(label, BANDS, ticks, ABOVE if scene.values.max() > TOP else None)


def _ruler(scene: Scene) -> tuple[float, str]:
    """A round length of at most a fifth of the picture's width."""
    width = 2 * scene.half_height * WIDTH / HEIGHT
    decade = 10 ** math.floor(math.log10(width / 5))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= width / 5 * 1.0001)
    return length / width, f"{length:g} mm"
