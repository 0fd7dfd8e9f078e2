"""How the finite element kernels lay out their data.

Cells are taken LANES at a time. The data of one integration point of such a block is one row, in
which field F of lane l stands at F + l. A loop over the lanes then reads neighbouring numbers at
offsets known when compiling, so it becomes vector instructions.

A plane model uses the first three tensor components (xx, yy, xy) and the first two directions.
A solid uses xx, yy, zz, xy, yz, zx. Shear strains are engineering strains.
"""

LANES = 32

# Fields of an integration point. It shares the first, its material, with the rest of its cell.
MODULUS = 0
TENSILE = MODULUS + LANES  # the tensile stress that the concrete can still carry
COMPRESSIVE = TENSILE + LANES  # likewise in compression, positive
PEAK_STRAIN = COMPRESSIVE + LANES  # the shortening at which that is reached
STEEL_RATIO = PEAK_STRAIN + LANES  # smeared steel along x, y and z
STEEL_YIELD = STEEL_RATIO + 3 * LANES
STEEL_HARDENING = STEEL_YIELD + 3 * LANES  # the slope past yield
STEEL_ULTIMATE = STEEL_HARDENING + 3 * LANES  # the tensile strength, which falls as it breaks
PLANE_MATERIAL = STEEL_ULTIMATE + 3 * LANES  # the length of the material
SWELLING = PLANE_MATERIAL  # solids only: lateral expansion, as a strain free of stress
SOLID_MATERIAL = SWELLING + 6 * LANES
# Its own are its volume and history: the secants on which it unloads, and the plastic strains.
VOLUME = SOLID_MATERIAL
TENSION_SECANT = VOLUME + LANES
COMPRESSION_SECANT = TENSION_SECANT + LANES
PLASTIC = COMPRESSION_SECANT + LANES
HISTORY = 5 * LANES  # the length of the history; its trial values follow it
# The rest follows from the displacements, and is not kept.
STEEL_STRESS = TENSION_SECANT + 2 * HISTORY
STRAIN = STEEL_STRESS + 3 * LANES
STRESS = STRAIN + 6 * LANES  # concrete and smeared steel together
ROW = STRESS + 6 * LANES

# The tensor component of each pair of directions.
PLANE = ((0, 2), (2, 1))
SOLID = ((0, 3, 5), (3, 1, 4), (5, 4, 2))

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
