"""The report's pictures of mesh and stress, painted in a child process while the rest is written."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from crankscf.process import finishes_by, take_worker
from crankscf.results.records import Record
from crankscf.scf.summary import FeFactor, ModelName, model_of
from crankscf.stage5_show.blocks import Figure, Key, Scale, embedded
from crankscf.stage5_show.painter import PAINTER
from crankscf.stage5_show.render import ABOVE, BANDS, FACE_KINDS, HEIGHT, TOP, WIDTH, Scene, picture
from crankscf.stage5_show.sampling import measure_of, shown_factors
from crankscf.stage5_show.scenes import Stage
from crankscf.stage5_show.words import Words, figure, symbols

_SECONDS = 60
_MEASURES = {"von_mises": "von_mises", "equivalent_shear": "shear", "largest_principal": "principal"}


@dataclass(frozen=True)
class Pictures:
    mesh: list[Figure]
    stress: dict[tuple[str, str], list[Figure]]
    """By model and load case."""
    charts: list[Figure]
    model: Figure | None = None
    """A STEP model with its recognised faces."""


@dataclass(frozen=True)
class _Shot:
    group: tuple[str, str] | None
    scene: Scene
    caption: str
    scale: Scale | None = None


@contextmanager
def start_pictures(
    result: Record, words: Words, charts: Iterable[Callable[[], Figure]]
) -> Iterator[Callable[[], Pictures]]:
    """Gives the function that waits for them, so that the caller can work meanwhile."""
    if not result.fields:
        yield lambda: Pictures([], {}, [])
        return
    with take_worker(PAINTER) as painter:
        plotted = [(chart, painter.submit(chart)) for chart in charts]
        stages = {model: Stage(fields) for model, fields in result.fields.items()}
        shots = (shot for model, stage in stages.items() for shot in _shots(result, model, stage, words))
        begun = [(shot, painter.submit(picture, shot.scene)) for shot in shots]

        def wait() -> Pictures:
            deadline = time.monotonic() + _SECONDS
            found = Pictures([], {}, [], _model_figure(next(iter(stages.values())), words) if result.cad else None)
            # This process paints too, from the last picture backward, until it meets the painter.
            images = [image.result() if _painted(image) else picture(shot.scene) for shot, image in reversed(begun)]
            for (shot, _), image in zip(begun, reversed(images), strict=True):
                marks = [(mark, symbols(mark.name)) for mark in shot.scene.marks]
                shown = Figure(embedded(image, "jpeg"), shot.caption, (), shot.scale, marks, _ruler(shot.scene))
                (found.mesh if shot.group is None else found.stress.setdefault(shot.group, [])).append(shown)
            # Should the painter have crashed or hung, its work is done here.
            for chart, future in plotted:
                finishes_by(future, deadline)
                found.charts.append(future.result() if _painted(future) else chart())
            return found

        yield wait


def _painted(image: Future[Any]) -> bool:
    return image.done() and image.exception() is None


def _model_figure(stage: Stage, words: Words) -> Figure:
    scene = stage.recognised()
    assert scene.kinds is not None
    keys = [
        Key(words(f"face_{kind}"), colour) for n, (kind, colour) in enumerate(FACE_KINDS.items(), 1) if n in scene.kinds
    ]
    return Figure(embedded(picture(scene), "jpeg"), words("model_picture"), keys, ruler=_ruler(scene))


def _shots(result: Record, model: ModelName, stage: Stage, words: Words) -> Iterator[_Shot]:
    assert result.fields is not None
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
        measure = measure_of(stage.fields, own[0])
        label, values = words(_MEASURES[measure.__name__]), stage.values(case, measure)
        top = max(factor.peak.top for factor in own)
        scene = stage.overview(own, values / top)
        yield _Shot((model, case), scene, words("whole_throw"), _scale(label, top, scene))
        for factor in own:
            peak = factor.peak
            scene = stage.close_up(factor, values / peak.top)
            sum_ = f"{factor.name} = {figure(peak.stress)} / {figure(peak.nominal)} = {factor.value:.3f}"
            caption = words("close_up", where=_where(result, factor, words), sum=symbols(sum_.replace(" ", "\xa0")))
            yield _Shot((model, case), scene, caption, _scale(label, peak.top, scene))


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
