"""Names for the array types, and for the columns of a stress."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[Any]
COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
