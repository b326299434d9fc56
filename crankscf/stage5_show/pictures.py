"""Which pictures of mesh and stress a report has. A child process paints them while the rest is written."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

from crankscf.geometry.throw import Place
from crankscf.process import finishes_by, take_worker
from crankscf.resources import one_blas_thread
from crankscf.results.records import Record
from crankscf.scf.summary import FeFactor, ModelName, model_of
from crankscf.stage5_show import sampling
from crankscf.stage5_show.blocks import Figure, Key, Scale
from crankscf.stage5_show.charts import Curve, colour, line_chart
from crankscf.stage5_show.painter import PAINTER
from crankscf.stage5_show.scenes import Surface
from crankscf.stage5_show.shading import ABOVE, BANDS, FACE_KINDS, TOP, Scene, paint
from crankscf.stage5_show.webs import web_of
from crankscf.stage5_show.words import Words, figure, symbols

Job = Callable[[], Figure]
"""A call that makes one figure, in this process or in the painter."""
_SECONDS = 60
_MEASURES = {"von_mises": "von_mises", "equivalent_shear": "shear", "largest_principal": "principal"}


@dataclass(frozen=True)
class Pictures:
    """The galleries of a report. They are empty for a result without stress fields."""

    step_model: list[Figure] = field(default_factory=list)
    mesh: list[Figure] = field(default_factory=list)
    stress: dict[tuple[ModelName, str], list[Figure]] = field(default_factory=dict)
    """By model and load case."""
    profiles: list[Figure] = field(default_factory=list)


@contextmanager
def painting(result: Record, words: Words) -> Iterator[Pictures]:
    """The pictures are painted while the caller's block runs, and the galleries are filled when it ends."""
    pictures = Pictures()
    if not result.fields:
        yield pictures
        return
    # The painter needs the other core, on which the threads of BLAS would only spin.
    with one_blas_thread(), take_worker(PAINTER) as painter:
        charts = [(job, painter.submit(job)) for job in _profile_charts(result, words)]
        views = [(gallery, job, painter.submit(job)) for gallery, job in _views(result, pictures, words)]
        yield pictures
        deadline = time.monotonic() + _SECONDS
        # This process paints too, from the last picture backward, until it meets the painter.
        for gallery, job, future in reversed(views):
            gallery.insert(0, _figure_of(job, future))
        for job, future in charts:
            finishes_by(future, deadline)
            pictures.profiles.append(_figure_of(job, future))


def _figure_of(job: Job, future: Future[Figure]) -> Figure:
    """The painter's. Should it be busy, or have crashed, its work is done here."""
    return future.result() if future.done() and future.exception() is None else job()


def _views(result: Record, pictures: Pictures, words: Words) -> Iterator[tuple[list[Figure], Job]]:
    """Each view of the throw, with the gallery that it belongs in."""
    for index, (model, fields) in enumerate((result.fields or {}).items()):
        surface = Surface(fields)
        factors = [factor for factor in sampling.shown_factors(result).values() if model_of(factor.peak.place) == model]
        if index == 0 and result.cad:
            yield pictures.step_model, _step_model_view(surface, words)
        if index == 0:
            yield pictures.mesh, partial(paint, surface.overview(), words(f"mesh_of_{model}"))
        yield from ((pictures.mesh, job) for job in _mesh_views(result, surface, factors, words))
        for load_case in dict.fromkeys(factor.peak.load_case for factor in factors):
            gallery = pictures.stress[model, load_case] = []
            of_load_case = [factor for factor in factors if factor.peak.load_case == load_case]
            yield from ((gallery, job) for job in _stress_views(result, surface, of_load_case, words))


def _step_model_view(surface: Surface, words: Words) -> Job:
    scene = surface.recognised_faces()
    assert scene.kinds is not None
    keys = [Key(words(f"face_{kind}"), FACE_KINDS[kind]) for n, kind in enumerate(FACE_KINDS, 1) if n in scene.kinds]
    return partial(paint, scene, words("model_picture"), keys)


def _mesh_views(result: Record, surface: Surface, factors: Sequence[FeFactor], words: Words) -> Iterator[Job]:
    """The surface at the first peak, and a section at each place."""
    first = {factor.peak.place: factor for factor in reversed(factors)}
    for place, factor in reversed(first.items()):
        where = _where(result, factor, words)
        if factor is factors[0]:
            yield partial(paint, surface.close_up(factor), words("mesh_close", where=where))
        caption = words("section_outlet" if place == "oil_bore" else "section_fillet", where=where)
        yield partial(paint, surface.section(place, factor.peak.web), caption)


def _stress_views(result: Record, surface: Surface, factors: Sequence[FeFactor], words: Words) -> Iterator[Job]:
    """Of one load case: the whole throw, and each factor's peak."""
    measure = sampling.measure_of(surface.fields, factors[0])
    label, stress = words(_MEASURES[measure.__name__]), surface.values(factors[0].peak.load_case, measure)
    top = max(factor.peak.top for factor in factors)
    scene = surface.overview(factors, stress / top)
    yield partial(paint, scene, words("whole_throw"), scale=_scale(label, top, scene))
    for factor in factors:
        peak = factor.peak
        scene = surface.close_up(factor, stress / peak.top)
        quotient = f"{factor.name} = {figure(peak.stress)} / {figure(peak.nominal)} = {factor.value:.3f}"
        caption = words("close_up", where=_where(result, factor, words), sum=symbols(quotient.replace(" ", "\xa0")))
        yield partial(paint, scene, caption, scale=_scale(label, peak.top, scene))


def _where(result: Record, factor: FeFactor, words: Words) -> str:
    peak = factor.peak
    return words.where(peak.place, peak.web if len(result.webs) > 1 and peak.place != "oil_bore" else None)


def _scale(label: str, top: float, scene: Scene) -> Scale:
    assert scene.values is not None
    decimals = max(0, 2 - math.floor(math.log10(top)))
    ticks = [f"{top * step / len(BANDS):.{decimals}f}" for step in range(0, len(BANDS) + 1, 2)]
    return Scale(label, BANDS, ticks, ABOVE if scene.values.max() > TOP else None)


def _profile_charts(result: Record, words: Words) -> Iterator[Job]:
    """The stress around and across each fillet, and round the outlets."""
    assert result.accuracy.fe is not None
    notches: dict[tuple[Place, int | None], list[FeFactor]] = {}
    for factor in (factor for factor in result.accuracy.fe.factors if factor.name != "beta_Q"):
        place = factor.peak.place
        notches.setdefault((place, None if place == "oil_bore" else factor.web), []).append(factor)
    along_fillet = {"around": sampling.around_fillet, "across": sampling.across_fillet}
    for (place, web), factors in notches.items():
        fields, where = sampling.fields_at(result, place), words.where(place, web_of(result, web))
        for line, sample in ({"outlet": sampling.round_outlet} if place == "oil_bore" else along_fillet).items():
            across = line == "across"
            curves = [
                Curve(
                    symbols(factor.name),
                    *sample(fields, factor),
                    colour(index),
                    peak=(factor.peak.across if across else factor.peak.around, factor.value),
                )
                for index, factor in enumerate(factors)
            ]
            yield partial(
                line_chart,
                words(f"profile_{line}", where=where),
                curves,
                "φ (°)" if across else "θ (°)",
                "σ / σₙ",
                x_step=(15 if curves[0].x[-1] - curves[0].x[0] < 125 else 30) if across else 45,
                shaded=[(-180, -90), (90, 180)] * (line == "around"),
            )
