"""From load to Q: the rule's formulas worked out at each place, then every operating point, and the margins."""

from __future__ import annotations

from crankscf.results.records import Record
from crankscf.stage5_show.blocks import Blocks, Heading, Items, Paragraph, left, table
from crankscf.stage5_show.cells import strength_cells, stress_cells
from crankscf.stage5_show.steps import chain, step_table
from crankscf.stage5_show.steps_treated import treated_chain
from crankscf.stage5_show.summary import margins
from crankscf.stage5_show.webs import assessment_rows, governing, web_of
from crankscf.stage5_show.words import Words, figure


def chapter(result: Record, words: Words) -> Blocks:
    assert result.q and result.service
    yield Paragraph(words("chain_note", ke=figure(result.service.ke), strength=figure(result.service.tensile_strength)))
    if result.treatment:
        yield Paragraph(words("treated_symbols"))
    for point, assessed in governing(result):
        yield Heading(words.where(assessed.place, web_of(result, assessed.web), point.name))
        if assessed.zone is None:
            yield step_table(chain(result, point, assessed), words)
        else:
            untreated, onward = treated_chain(result, point, assessed)
            yield step_table(untreated, words)
            yield Paragraph(words("treated_note", zone=words.term(f"zone_{assessed.zone}")), "lead")
            yield step_table(onward, words)
    if len(result.operating_points) > 1 or web_of(result, 2):
        yield Heading(words("every_point"))
        rows = [
            [
                left(words("point"), point.name),
                left(words("place"), words.where(assessed.place, web_of(result, assessed.web))),
                *stress_cells(assessed, words),
                *strength_cells(result, assessed, words),
            ]
            for point, assessed in assessment_rows(result)
        ]
        yield table(rows, "long")
    yield Heading(words("margins"))
    yield Items(list(margins(result.q, words)))
