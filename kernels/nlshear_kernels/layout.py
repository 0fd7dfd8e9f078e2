"""How the finite element kernels lay out their data.

Cells are taken in blocks of `formulas.WIDTH`, which is the last axis of every array of theirs. The
tables of materials and of cells are (fields, blocks, lanes), so a field is also one flat row.

Tensors have the components xx, yy, zz, xy, yz, zx. Shear strains are engineering strains.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Indices = NDArray[np.uint32]

# Fields of a cell's material. Those from TENSILE on change as it is damaged.
MODULUS = 0
STEEL_RATIO = 1  # smeared steel along x, y and z
STEEL_YIELD = 4
STEEL_HARDENING = 7  # the slope past yield
TENSILE = 10  # the tensile stress that the concrete can still carry
COMPRESSIVE = 11  # likewise in compression, positive
PEAK_STRAIN = 12  # the shortening at which that is reached
STEEL_ULTIMATE = 13  # the tensile strength, which falls as it breaks
SWELLING = 16  # solids only: lateral expansion, as a strain free of stress
MATERIAL_FIELDS = {2: SWELLING, 3: SWELLING + 6}

# Fields of an integration point's history: the secants on which it unloads, and plastic strains.
TENSION_SECANT = 0
COMPRESSION_SECANT = 1
PLASTIC = 2  # of the smeared steel along each axis

# The tensor component of each pair of directions, and likewise where only xx, yy and xy are kept.
SOLID = ((0, 3, 5), (3, 1, 4), (5, 4, 2))
PLANE = ((0, 2), (2, 1))

# Columns of a link: a piece of bar, a bond spring or a support.
LINK_MODULUS = 0
LINK_YIELD = 1
LINK_VOLUME = 2
LINK_STIFFENING = 3  # the stress that concrete between the cracks adds at a given mean strain
LINK_PLASTIC = 4
LINK_TRIAL_PLASTIC = 5
LINK_STRAIN = 6
LINK_STRESS = 7
LINK_TANGENT = 8
LINK_HARDENING = 9
LINK_ULTIMATE = 10
LINK_COLUMNS = 11
