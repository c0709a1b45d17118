"""Drawings that a test makes."""

import ezdxf

import fem_slab as fs


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


class Sheet:
    """A drawing in the making."""

    def __init__(self, folder, units=6, version="R2010"):
        self.path, self.document = folder / "plan.dxf", ezdxf.new(version, units=units)
        self.space = self.document.modelspace()

    def loop(self, layer, corners, **more):
        self.space.add_lwpolyline(corners, "xyb", close=True, **on(layer, **more))
        return self

    def line(self, layer, *points):
        self.space.add_lwpolyline(points, **on(layer))
        return self

    def plan(self, fmt="asc", **keys):
        self.document.saveas(self.path, fmt=fmt)
        return fs.Slab(**{"drawing": self.path, "edges": "simple"} | keys).plan
