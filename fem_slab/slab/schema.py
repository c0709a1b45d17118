"""The JSON Schema of a case file, made from the classes that read one."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from fem_slab.slab.case import LISTS, REINFORCEMENT_KEYS, SLAB_KEYS, VERSION
from fem_slab.slab.slab import Slab

_QUANTITY = {
    "description": 'A number in SI, or a string with its unit, such as "150 mm".',
    "type": ["number", "string"],
    "pattern": r"\d",
}
_HELP = {
    "Slab.name": "The name in summaries and pictures. The default is the file's.",
    "Slab.size": "A rectangle [lx, ly] from the origin.",
    "Slab.outline": "The corners, in either order.",
    "Slab.mesh": "A Gmsh, Abaqus or VTK file, from the case file's folder.",
    "Slab.drawing": "A DXF file, from the case file's folder.",
    "Slab.units": 'The unit of length of the mesh or the drawing, such as "mm".',
    "Slab.inside": "A point in the one of the drawing's floors that is meant.",
    "Slab.level": "The height of the one of the drawing's floors that is meant.",
    "Slab.layers": 'What each layer of the drawing holds. "*" = "ignore" vouches for all the rest.',
    "Slab.display": "The units that results are shown in. By default they follow the slab's own lengths.",
    "Slab.edges": "One word, one for each side, or a table by compass direction, group or layer.",
    "Slab.restrained": "Hold the clamped edges in their plane, so that the slab arches.",
    "Slab.arching": "Count the forces in the plane between parts of the slab.",
    "Slab.other_face": "Count the bars of the face that is not stretched. By default they do not count.",
    "Slab.links": 'Shear links on a square grid, such as "10@200", or their share of the plan area.',
    "Concrete.aggregate": "The size of the largest aggregate, for the shear crack theory.",
    "Slab.accept": "What the engineer vouches for, so that it counts, or the checks that are waived.",
    "Bars.angle": 'Turns both sets of bars, such as "30 deg", or each by {x, y}.',
    "Bars.ratio": "Bar area over the whole thickness.",
    "Bars.area": "Bar area per width.",
    "Bars.bars": 'Diameter and spacing in mm, such as "12@150".',
    "Bars.moment": "The plastic moment itself, which needs no materials.",
    "Bars.cover": "From the face to the bars' surface. One value is that of the outer layer of `bars`.",
    "Bars.axis": "From the face to the bars' axis.",
    "Column.moment": 'The most that it takes from the slab, or "fixed". By default it is a pin.',
    "Column.resting": "False vouches that it can pull the slab down.",
    "Wall.resting": "False vouches that it can pull the slab down.",
    "Concrete.fc": "Compressive strength, used as given.",
    "Concrete.ft": "Tensile strength. The default is 0.21·fc^⅔, in MPa.",
    "Steel.fy": "Yield strength, used as given.",
}
_STUDY = {
    "description": "The values that `fem-slab study` varies.",
    "type": "object",
    "properties": {
        "analysis": {"type": "string"},
        "options": {"type": "object"},
        "vary": {"type": "object"},
        "cases": {"type": "string"},
        "case": {"type": "array", "items": {"type": "object"}},
    },
    "additionalProperties": False,
}


class _AsWritten(GenerateJsonSchema):
    """Describes what people write, which is looser than what the classes hold."""

    def float_schema(self, schema: Any) -> JsonSchemaValue:
        return dict(_QUANTITY)

    def function_plain_schema(self, schema: Any) -> JsonSchemaValue:
        if "json_schema_input_schema" in schema and schema["json_schema_input_schema"]["type"] != "any":
            return super().function_plain_schema(schema)
        # A validator that states no input type reads a value by direction.
        pair = {"type": "array", "items": _QUANTITY, "minItems": 2, "maxItems": 2}
        return {"anyOf": [_QUANTITY, _table({"x": _QUANTITY, "y": _QUANTITY}, ["x", "y"]), pair]}

    def nullable_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])  # TOML has no null.

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def case_schema() -> dict[str, Any]:
    """A schema with which an editor completes and checks a case file. Ranges and geometry are not in it."""
    whole = Slab.model_json_schema(schema_generator=_AsWritten)
    classes = whole["$defs"] | {"Slab": whole}
    for name, described in classes.items():
        if "description" in described:  # The rest of a docstring is for Python.
            described["description"] = described["description"].partition("\n\nParameters:")[0]
        for key, value in described.get("properties", {}).items():
            if value.get("default") in (None, []):
                value.pop("default", None)
            if help_text := _HELP.get(f"{name}.{key}"):
                value["description"] = help_text
    for owner in (whole, classes["Zone"]):
        keys = owner["properties"]
        keys["reinforcement"] = _table({key: keys.pop(key) for key in REINFORCEMENT_KEYS if key in keys})
    pattern = classes["Pattern"]
    pattern["properties"]["region"], pattern["required"] = pattern["properties"].pop("regions"), ["region"]
    keys = whole["properties"]
    slab = _table({key: keys.pop(key) for key in SLAB_KEYS}, whole["required"])
    slab["oneOf"] = [{"required": [key]} for key in ("size", "outline", "mesh", "drawing")]
    for name, strength in (("Concrete", "fc"), ("Steel", "fy")):
        classes[name]["oneOf"] = [{"required": [key]} for key in (strength, "grade")]
    lists = {table: keys.pop(plural) for table, plural in LISTS.items()}
    version = {"type": "integer", "minimum": 1, "maximum": VERSION, "description": "The case file's form."}
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": "fem-slab case file",
        **_table({"version": version, "slab": slab} | keys | lists | {"study": _STUDY}, ["slab"]),
        "$defs": whole["$defs"],
    }


def _table(keys: dict[str, Any], required: list[str] | None = None) -> dict[str, Any]:
    return {"type": "object", "properties": keys, "required": required or [], "additionalProperties": False}
