"""log_partition and marginals beside plain batched PyTorch, on one thread, in float32, with one root."""

import numpy as np
import pytest
import torch

import hdcore
from bench.measure import at_least, report
from bench.test_decode import microseconds


def matrix_tree(scores):
    """Koo et al. (2007): the Laplacian, with one row replaced by the root's weights."""
    best = scores[:, 1:].amax(-1, keepdim=True).detach()
    weights = (scores[:, 1:] - best).exp()
    arcs = weights[:, :, 1:] * (1 - torch.eye(weights.shape[1]))
    laplacian = torch.diag_embed(arcs.sum(-1)) - arcs
    return torch.cat([weights[:, :, :1], laplacian[:, :, 1:]], -1).slogdet().logabsdet + best.sum((1, 2))


def inside(scores):
    """Eisner's chart in log space, with all the spans of one width at once. `[width][sentence, start]`."""
    words = scores[:, 1:, 1:]
    size = words.shape[1]
    right, left = [words.new_zeros(len(words), size)], [words.new_zeros(len(words), size)]
    right_arc, left_arc = [None], [None]
    for width in range(1, size):
        starts = size - width

        def joined(first, second, splits, gap=0, width=width, starts=starts):
            parts = [first[k][:, :starts] + second[width - k - gap][:, k + gap :] for k in splits]
            return torch.stack(parts).logsumexp(0)

        facing = joined(right, left, range(width), gap=1)
        right_arc.append(facing + words.diagonal(-width, 1, 2))
        left_arc.append(facing + words.diagonal(width, 1, 2))
        right.append(joined(right_arc, right, range(1, width + 1)))
        left.append(joined(left, left_arc, range(width)))
    roots = [left[k][:, 0] + right[size - 1 - k][:, k] + scores[:, k + 1, 0] for k in range(size)]
    return torch.stack(roots).logsumexp(0)


@pytest.mark.parametrize("projective", [False, True])
@pytest.mark.parametrize("function", ["log_partition", "marginals"])
def test_beside_pytorch(benchmark, function, projective):
    torch.set_num_threads(1)
    scores = np.random.default_rng(0).standard_normal((256, 26, 26), np.float32)

    def ours():
        return getattr(hdcore.decode, function)(scores, projective=projective, threads=1)

    def theirs():
        tensor = torch.from_numpy(scores).requires_grad_(function == "marginals")
        log_z = (inside if projective else matrix_tree)(tensor)
        return torch.autograd.grad(log_z.sum(), tensor)[0] if function == "marginals" else log_z

    assert np.allclose(ours(), theirs().numpy(), atol=1e-3)
    own, peer = microseconds(benchmark, len(scores), ours, theirs)
    report(benchmark, microseconds=own, pytorch_microseconds=peer, ratio=peer / own)
    at_least(benchmark, ratio=14 if projective else 3)
