"""The calibrated constants of the full form.

validation/calibrate_kinematic.py fits four to 395 deep beams in Megahed's (2024) compilation.
Strength hardly tells a large, weak loading zone from a small, strong one, so `clz_height_share`
is set by the deflections of Mihaylov's four beams.
"""

from nlshear_kernels.kinematic_span import Constants as Constants

CALIBRATED = Constants(
    clz_strength=1.73, clz_height_share=0.24, flat_strut_gain=0.54, softening=610.0, restraint=0.24
)
