"""One vector operation that Numba does not find by itself, as it unrolls short loops to scalars."""

from collections.abc import Callable
from itertools import product
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from geometry.arrays import Real

WIDTH = 8  # reals at a node of a table
Weights = tuple[float, float, float, float]


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, first, stride, rows, columns = arguments
    data = context.make_array(signature.args[0])(context, builder, array).data
    vector, lane, fused = ir.VectorType(ir.DoubleType(), WIDTH), ir.IntType(32), ["contract"]
    total = ir.Constant(vector, None)
    for row, column in product(range(4), repeat=2):
        offset = builder.add(builder.mul(stride, stride.type(row)), stride.type(column * WIDTH))
        address = builder.gep(data, [builder.add(first, offset)])
        node = builder.load(builder.bitcast(address, vector.as_pointer()), align=8)
        weight = builder.fmul(
            builder.extract_value(rows, row), builder.extract_value(columns, column)
        )
        spread = builder.insert_element(ir.Constant(vector, None), weight, lane(0))
        spread = builder.shuffle_vector(spread, spread, ir.VectorType(lane, WIDTH)(None))
        total = builder.fadd(total, builder.fmul(spread, node, flags=fused), flags=fused)
    parts = [builder.extract_element(total, lane(n)) for n in range(WIDTH)]
    return context.make_tuple(builder, signature.return_type, parts)


def _blend(_: Any, values: Any, first: Any, stride: Any, rows: Any, columns: Any) -> Any:
    """Σ rows[i]·columns[j]·values[first + i·stride + j·WIDTH :][:WIDTH], with no bounds checks."""
    result = types.UniTuple(types.float64, WIDTH)
    return result(values, types.int64, types.int64, rows, columns), _generate


blend = cast(Callable[[Real, int, int, Weights, Weights], tuple[float, ...]], intrinsic(_blend))
