"""Sixteen floats that a kernel holds in registers and works on as one.

numba vectorises so short a loop poorly, since it checks for overlap at each pass. Lanes are LLVM's
own vectors, which it fits to any processor. They take ``+``, ``-`` and ``*``, with a float on
either side, and the functions here, which serve only inside kernels.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 16

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
# This lets a product and a sum become one instruction.
_FUSED = ("contract",)


class _Lanes(types.Type):
    pass


_LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def _in_every_lane(code: Any, value: Any) -> Any:
    if value.type == _DOUBLES:
        return value
    first = code.insert_element(_DOUBLES(None), value, ir.IntType(32)(0))
    return code.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _by_lane(write: Callable[..., Any]) -> Any:
    """A function of two sets of lanes, from what writes its instructions."""

    def typed(_: Any, one: Any, other: Any) -> Any:
        kinds = (each if each == _LANES else types.float64 for each in (one, other))
        return _LANES(*kinds), lambda _, code, __, given: write(
            code, *(_in_every_lane(code, each) for each in given)
        )

    return intrinsic(typed)


def _define(sign: Any, write: Callable[..., Any]) -> None:
    step = _by_lane(partial(write, flags=_FUSED))
    overload(sign)(lambda a, b: (lambda a, b: step(a, b)) if _LANES in (a, b) else None)


def _first_if(sign: str, code: Any, one: Any, other: Any) -> Any:
    return code.select(code.fcmp_ordered(sign, one, other), one, other)


def _exp(real: Any, degree: int, least: float, code: Any, value: Any, most: Any) -> Any:
    """As 2ⁿ times a short Taylor series, in the precision of ``real``."""
    limits = np.finfo(real)
    reals = ir.VectorType(ir.DoubleType() if limits.bits == 64 else ir.FloatType(), WIDTH)
    words = ir.VectorType(ir.IntType(limits.bits), WIDTH)

    def each(number: float) -> Any:
        return reals([float(real(number))] * WIDTH)

    def fused(one: Any, other: Any, added: Any) -> Any:
        return code.fadd(code.fmul(one, other, flags=_FUSED), added, flags=_FUSED)

    x = _first_if(">", code, code.fptrunc(code.fsub(value, most), reals), each(least))
    # Adding this rounds to a whole number, and leaves that with a float's bias in the lowest bits.
    rounder = each(1.5 * 2**limits.nmant + limits.maxexp - 1)
    rounded = fused(x, each(1 / math.log(2)), rounder)
    rest = fused(code.fsub(rounded, rounder), each(-math.log(2)), x)
    series = each(1 / math.factorial(degree))
    for power in reversed(range(degree)):
        series = fused(series, rest, each(1 / math.factorial(power)))
    twos = code.shl(code.bitcast(rounded, words), words([int(limits.nmant)] * WIDTH))
    return code.fpext(code.fmul(series, code.bitcast(twos, reals)), _DOUBLES)


def _row(context: Any, code: Any, kind: Any, table: Any, row: Any) -> Any:
    first = context.make_array(kind)(context, code, table).data
    return code.bitcast(code.gep(first, [code.mul(row, row.type(WIDTH))]), _DOUBLES.as_pointer())


def _filled(_: Any, value: Any) -> Any:
    """One value in every lane."""
    return _LANES(types.float64), lambda _, code, __, given: _in_every_lane(code, given[0])


def _load(_: Any, table: Any, row: Any) -> Any:
    """A row of a table, which must be C-contiguous and ``WIDTH`` floats wide."""

    def write(context: Any, code: Any, _: Any, given: Any) -> Any:
        return code.load(_row(context, code, table, *given), align=8)

    return _LANES(table, types.int64), write


def _store(_: Any, table: Any, row: Any, lanes: Any) -> Any:
    """Fill a row of such a table."""

    def write(context: Any, code: Any, _: Any, given: Any) -> None:
        code.store(given[2], _row(context, code, table, *given[:2]), align=8)

    return types.void(table, types.int64, lanes), write


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
filled, load, store = map(intrinsic, (_filled, _load, _store))
divided = _by_lane(ir.IRBuilder.fdiv)
larger, smaller = (_by_lane(partial(_first_if, sign)) for sign in "><")
# exp(value − most) for value ≤ most, to 12 figures and to 6. Each has a floor, since subnormal
# floats are very slow; the square of the first's is still normal.
exp_less = _by_lane(partial(_exp, np.float64, 10, -230.0))
rough_exp_less = _by_lane(partial(_exp, np.float32, 6, -80.0))
