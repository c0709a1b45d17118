"""The rows and sentences that several summaries share."""

from fem_slab.slab.slab import Slab


def pressure_rows(slab: Slab, load_factor: float) -> list[tuple[str, str]]:
    """The whole pressure at a load factor, if every load covers the whole slab."""
    pressure = slab.plan.pressure_at(load_factor)
    if not pressure:
        return []
    return [("Collapse pressure", slab.show(pressure, "pressure"))]


def loads_note(slab: Slab) -> str:
    """Whether self-weight counts, and the combination and the code that the slab is under."""
    sentences = ["Self-weight is included." if slab.includes_self_weight else "Self-weight is not included."]
    combination = slab.combination
    if combination and combination.name:
        noun = "" if slab.code else "the case "
        sentences.append(f"The loads are {noun}{combination.name}.")
    if combination and slab.code:
        sentences.append(f"Strengths and combinations are those of {slab.code.name}.")
    return " ".join(sentences)
