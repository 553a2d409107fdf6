"""This module sets to zero the blocks of weights that matter least. The core skips them."""

import torch
from torch import Tensor

BLOCK = 4  # neighbouring inputs of one output: what one step of the kernels multiplies


def _blocks(matrix: Tensor) -> Tensor:
    return matrix.detach().view(len(matrix), -1, BLOCK)


class Pruner:
    """Gradual pruning (Zhu and Gupta 2017), with one threshold for all the matrices."""

    def __init__(self, optimiser: torch.optim.Optimizer, matrices: list[Tensor]) -> None:
        self._optimiser, self._matrices = optimiser, matrices
        self._masks: list[Tensor] = []

    def read_masks(self) -> None:
        """The weights themselves say what is pruned, so a checkpoint needs nothing more."""
        kept = [_blocks(matrix).ne(0).any(-1) for matrix in self._matrices]
        self._masks = [blocks.repeat_interleave(BLOCK, 1).float() for blocks in kept]

    def prune(self, density: float) -> None:
        """Keep `density` of the blocks. A weight's salience is its square times its gradient's root mean square."""
        saliences = []
        for matrix in self._matrices:
            gradient = self._optimiser.state[matrix]["exp_avg_sq"].sqrt()
            saliences.append(_blocks(matrix.detach().square() * gradient).sum(-1))
        every = torch.cat([salience.flatten() for salience in saliences])
        if dropped := round(len(every) * (1 - density)):
            threshold = every.kthvalue(dropped).values
            for matrix, salience in zip(self._matrices, saliences, strict=True):
                _blocks(matrix)[salience <= threshold] = 0
        self.read_masks()

    def apply_masks(self) -> None:
        """Undoes an optimiser's step on the pruned weights."""
        for matrix, mask in zip(self._matrices, self._masks, strict=True):
            matrix.detach().mul_(mask)
