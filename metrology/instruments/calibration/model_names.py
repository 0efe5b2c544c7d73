"""The names of the curves. A report needs them where there is no NumPy, as on a device."""

from metrology.messages import Message

MODELS = {  # in the order in which they are tried
    "through-zero": Message("Line through zero"),
    "degree-1": Message("Straight line"),
    **{f"degree-{n}": Message("Polynomial of degree %(degree)s", degree=n) for n in (2, 3, 4)},
    "interpolation": Message("Linear interpolation"),
    "lagrange": Message("Lagrange polynomial"),
}
