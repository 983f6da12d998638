"""The interior-point engine. It knows nothing of trusses; `minimize` and `root` are public."""

from typing import TYPE_CHECKING

from trusstopo.lazy import exports

if TYPE_CHECKING:
    from trusstopo.engine.equations import root
    from trusstopo.engine.optimize import minimize
else:
    __getattr__ = exports(__name__, {"minimize": "optimize", "root": "equations"})

__all__ = ["minimize", "root"]
