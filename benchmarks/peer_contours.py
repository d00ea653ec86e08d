"""The plain script that a Python user would write: peer_contours.py POINTS.csv OUT.dxf"""

import sys

import ezdxf
import numpy as np
from matplotlib.figure import Figure

_, north, east, height = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
levels = np.arange(np.ceil(height.min()), height.max())
origin = np.array([east.mean(), north.mean()])
contours = Figure().subplots().tricontour(east - origin[0], north - origin[1], height, levels=levels)
document = ezdxf.new()
for level, lines in zip(contours.levels, contours.allsegs, strict=True):
    for line in (line for line in lines if len(line) > 1):
        document.modelspace().add_lwpolyline(line + origin, dxfattribs={"elevation": level})
document.saveas(sys.argv[2])
