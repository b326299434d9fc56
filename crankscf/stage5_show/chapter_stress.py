"""The stress under the unit loads: its pictures, and its curves along the notches."""

from __future__ import annotations

from crankscf.stage5_show.blocks import Blocks, Gallery, Heading, Paragraph
from crankscf.stage5_show.chapter_model import kind_of
from crankscf.stage5_show.pictures import Pictures
from crankscf.stage5_show.words import Words

_APPENDIX = {"fillets": 1, "oil_bore": 4}


def chapter(pictures: Pictures, words: Words) -> Blocks:
    yield Paragraph(words("stress_note"))
    for (model, load_case), figures in pictures.stress.items():
        kind = kind_of(load_case)
        names = {"model": words(f"model_{model}"), "case": words(f"case_{kind}"), "load": words(f"load_{kind}")}
        yield Heading(words("stress_heading", appendix=_APPENDIX[model], **names))
        yield Gallery(figures, columns=len(figures))
    yield Heading(words("profiles"))
    yield Paragraph(words("profiles_note"))
    yield Gallery(pictures.profiles)
