"""SciPy's BLAS and LAPACK on views of larger arrays, in place and without the interpreter lock.

SciPy's Python wrappers would copy a view and hold the lock, so these call the routines that it
exports for compiled code. Arrays are stored by rows, in single or double precision. The lower
triangle of such an array is the upper one of its transpose, which is what the routines see.
"""

import ctypes
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.linalg import LinAlgError, cython_blas, cython_lapack

from trusstopo.arrays import Array

_capsule_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
    ("PyCapsule_GetName", ctypes.pythonapi)
)
_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
_REALS = {"f": ("s", ctypes.c_float), "d": ("d", ctypes.c_double)}


@cache
def _routine(name: str) -> Callable[..., None]:
    capsule = {**vars(cython_blas)["__pyx_capi__"], **vars(cython_lapack)["__pyx_capi__"]}[name]
    return ctypes.CFUNCTYPE(None)(_capsule_pointer(capsule, _capsule_name(capsule)))


def _call(name: str, like: Array, *arguments: bytes | int | float | Array | ctypes.c_int) -> None:
    """Call a Fortran routine, passing each argument by address and a matrix with its stride."""
    prefix, real = _REALS[like.dtype.char]
    passed: list[object] = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            row = max(argument.strides[0] // argument.itemsize, argument.shape[1], 1)
            passed += [ctypes.c_void_p(argument.ctypes.data), ctypes.byref(ctypes.c_int(row))]
        elif isinstance(argument, bytes):
            passed.append(argument)
        elif isinstance(argument, float):
            passed.append(ctypes.byref(real(argument)))
        elif isinstance(argument, int):
            passed.append(ctypes.byref(ctypes.c_int(argument)))
        else:
            passed.append(ctypes.byref(argument))
    _routine(prefix + name)(*passed)


def _in_place(name: str, lower: Array) -> None:
    failed = ctypes.c_int()
    _call(name, lower, b"U", len(lower), lower, failed)
    if failed.value:
        raise LinAlgError("not positive definite")


def factorise(lower: Array) -> None:
    """Replace A by L, where A = L Lᵀ."""
    _in_place("potrf", lower)


def invert(lower: Array) -> None:
    """Replace L by the lower triangle of (L Lᵀ)⁻¹."""
    _in_place("potri", lower)


def divide(rows: Array, lower: Array) -> None:
    """Replace `rows` by rows L⁻ᵀ, where L is `lower`."""
    _call("trsm", rows, b"L", b"U", b"T", b"N", len(lower), len(rows), 1.0, lower, rows)


def subtract_product(target: Array, left: Array, right: Array, keep: float = 1.0) -> None:
    """Replace `target` by keep · target - left rightᵀ."""
    sizes = (len(right), len(left), left.shape[1])
    _call("gemm", target, b"T", b"N", *sizes, -1.0, right, left, keep, target)


def subtract_square(lower: Array, rows: Array, keep: float = 1.0) -> None:
    """Replace `lower` by keep · lower - rows rowsᵀ, in the lower triangle alone."""
    _call("syrk", lower, b"U", b"T", len(rows), rows.shape[1], -1.0, rows, keep, lower)
