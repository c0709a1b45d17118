"""A strip and a column under each design code."""

import fem_slab as fs

LOADS = [fs.Pressure("6 kPa", kind="permanent"), fs.Pressure("4 kPa", kind="imposed")]
NO_WEIGHT = fs.SelfWeight(self_weight=False)  # The permanent loads hold it.
MATERIALS = {
    "EN 1992": {"concrete": fs.Concrete(grade="C30/37"), "steel": fs.Steel(grade="B500")},
    "GB 50010": {"concrete": fs.Concrete(grade="C30"), "steel": fs.Steel(grade="HRB400")},
    "ACI 318": {"concrete": fs.Concrete(fc="28 MPa"), "steel": fs.Steel(grade="Grade 420")},
}


def strip(code, **keys):
    given = {
        "size": (5, 1),
        "thickness": 0.2,
        "edges": {"south": "free", "east": "simple", "north": "free", "west": "simple"},
        "bottom": fs.Bars(bars="12@150", cover="25 mm"),
        "loads": LOADS,
    }
    slab = fs.Slab(code=code, **given | MATERIALS[code] | keys)
    return slab.replace(loads=[*slab.loads, NO_WEIGHT])


def column(code, **keys):
    """4 m square on one column of 400 mm, with d = 170 mm and 1 % of top steel."""
    given = {
        "size": (4, 4),
        "edges": "free",
        "top": fs.Bars(area="1700 mm^2/m", axis="30 mm"),
        "columns": [fs.Column(at=(2, 2), size=(0.4, 0.4), moment="fixed")],
        "loads": [LOADS[0], LOADS[1].replace(patterned=False)],
    }
    return strip(code, **given | keys)


def row(result, kind):
    return next(each for each in result.checks if each.kind == kind)
