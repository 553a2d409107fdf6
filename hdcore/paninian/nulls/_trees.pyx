"""This module has the boosted trees' loop over rows."""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector


def sum_of_leaves(
    columns,
    const int32_t[::1] recoded,
    const int64_t[::1] rows,
    const int32_t[:, :, ::1] tests,
    const float[:, ::1] leaves,
):
    """Return, for each of `rows`, the sum of the leaves that it reaches in complete binary trees.

    Args:
        columns: For each feature, its codes, and the place in `recoded` of code 0.
        recoded: The values that the codes stand for.
        rows: Indices into each feature's codes.
        tests: [tree, node]: a feature, and the value that leads to the node's second child.
        leaves: [tree, leaf]
    """
    cdef vector[const int32_t*] codes, values
    cdef const int32_t[::1] own
    cdef Py_ssize_t start, i, feature, tree, level
    result = np.zeros(rows.shape[0], np.float32)
    if not rows.shape[0]:
        return result
    for own, start in columns:
        codes.push_back(&own[0])
        values.push_back(&recoded[start])
    cdef float[::1] sums = result
    cdef Py_ssize_t depth = int(tests.shape[1]).bit_length()
    cdef vector[int32_t] row = vector[int32_t](codes.size()), reached = vector[int32_t](tests.shape[0])
    cdef int32_t node
    cdef float total
    with nogil:
        for i in range(rows.shape[0]):
            for feature in range(<Py_ssize_t>codes.size()):
                row[feature] = values[feature][codes[feature][rows[i]]]
            reached.assign(reached.size(), 0)
            for level in range(depth):  # the trees go down in step, so that their loads overlap
                for tree in range(tests.shape[0]):
                    node = reached[tree]
                    reached[tree] = 2 * node + 1 + (row[tests[tree, node, 0]] == tests[tree, node, 1])
            total = 0
            for tree in range(tests.shape[0]):
                total += leaves[tree, reached[tree] - tests.shape[1]]
            sums[i] = total
    return result
