"""The interior-point engine. It knows nothing of trusses; `minimize` and `root` are public."""

from typing import TYPE_CHECKING

from trusstopo.lazy import exports

if TYPE_CHECKING:
    from trusstopo.engine.equations import root
    from trusstopo.engine.optimize import minimize

__all__ = ["minimize", "root"]
__getattr__ = exports(__name__, {"minimize": "optimize", "root": "equations"})
