"""Finding out whether this machine can render, without risking the process.

VTK ends the whole process where it finds no OpenGL, so another process tries first.
"""

import os
import subprocess
import sys
from functools import cache

from fem_slab.errors import SlabError

_PROBE = """
import contextlib
with contextlib.suppress(ImportError):
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow, vtkWindowToImageFilter
window, renderer, picture = vtkRenderWindow(), vtkRenderer(), vtkWindowToImageFilter()
renderer.SetBackground(1, 0, 0)
window.SetOffScreenRendering(True)
window.SetSize(16, 16)
window.AddRenderer(renderer)
window.Render()
picture.SetInput(window)
picture.ReadFrontBufferOff()
picture.Update()
if picture.GetOutput().GetPointData().GetScalars().GetTuple3(0) == (255, 0, 0):
    print("window:", window.GetClassName())
"""
SCREENSHOT_SUFFIXES = (".png", ".jpg", ".jpeg")
_WITHOUT_A_SCREEN = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")


def require_rendering(*, window: bool) -> None:
    """Raise a SlabError that says what to do unless a picture, and if need be a window, can be made."""
    kind = _window_class()
    if kind is None:
        cure = "Install a graphics driver with OpenGL 3.2 or later."
        if sys.platform == "linux":
            cure = (
                "On Debian or Ubuntu run `apt-get install libegl1 libgl1-mesa-dri`, "
                "and on Fedora `dnf install mesa-libEGL mesa-dri-drivers`."
            )
        raise SlabError(f"This machine cannot render in 3-D. {cure} --plot and --export need no rendering.")
    if kind in _WITHOUT_A_SCREEN:
        if window:
            raise SlabError(
                "There is no display to open a window on. "
                'Save a picture with --screenshot FILE.png, or in Python with view(screenshot="FILE.png").'
            )
        # VTK would otherwise look for a display first, and complain that there is none.
        os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", kind)


@cache
def _window_class() -> str | None:
    try:
        probe = subprocess.run(
            [sys.executable, "-P", "-c", _PROBE], stdin=subprocess.DEVNULL, capture_output=True, timeout=120
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    said = probe.stdout.decode(errors="replace").partition("window:")[2].split()
    return said[0] if said and probe.returncode == 0 else None
