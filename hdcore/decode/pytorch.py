"""This module lets a PyTorch parser train through the decoders, as a tree CRF.

The work is done by the native code, on the CPU. Results come back on the device of `scores`.
"""

from typing import Any

from numpy.typing import ArrayLike

from hdcore.decode.batch import ScoreBatch
from hdcore.errors import DataError, UsageError, needs_extra

with needs_extra("train", "hdcore.decode.pytorch"):
    import torch
    from torch import Tensor
    from torch.autograd.function import once_differentiable

__all__ = ["best_tree", "crf_loss", "log_partition"]


class _LogPartition(torch.autograd.Function):
    """The gradient of log Z is the marginals."""

    @staticmethod
    def forward(context: Any, scores: Tensor, batch: ScoreBatch, single_root: bool, projective: bool) -> Tensor:
        logs, marginals = batch.sums(single_root, projective, with_marginals=context.needs_input_grad[0])
        context.save_for_backward(torch.from_numpy(marginals).to(scores))
        return torch.from_numpy(logs).to(_sum_type(scores)).to(scores.device)

    @staticmethod
    @once_differentiable
    def backward(context: Any, by_log: Tensor) -> tuple[Tensor, None, None, None]:
        (marginals,) = context.saved_tensors
        own_axes = marginals.ndim - by_log.ndim
        return marginals * by_log.reshape(by_log.shape + (1,) * own_axes).to(marginals.dtype), None, None, None


def _sum_type(scores: Tensor) -> torch.dtype:
    """Half precision is too coarse for a tree's score."""
    return torch.promote_types(scores.dtype, torch.float32)


def _batch(
    scores: Tensor, lengths: Tensor | ArrayLike | None, labelled: bool, for_labels: str = "labelled=True"
) -> ScoreBatch:
    if not torch.is_tensor(scores):
        raise UsageError(f"scores must be a tensor, not {type(scores).__name__}.", remedy="hdcore.decode takes arrays.")
    remedy = f"If the last axis is of labels, pass {for_labels}."
    return ScoreBatch(scores, lengths, torch.get_num_threads(), labelled, remedy)


def _log_partition(scores: Tensor, batch: ScoreBatch, single_root: bool, projective: bool) -> Tensor:
    if not torch.is_grad_enabled():
        scores = scores.detach()  # which spares the marginals
    result: Tensor = _LogPartition.apply(scores, batch, single_root, projective)  # type: ignore[no-untyped-call]
    return result


def log_partition(
    scores: Tensor,
    lengths: Tensor | ArrayLike | None = None,
    single_root: bool = True,
    projective: bool = False,
    *,
    labelled: bool = False,
) -> Tensor:
    """Return log Z for each sentence. It can be differentiated once, and its gradient is the marginals.

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        projective: Whether only trees without crossing arcs count.
        labelled: Whether `scores` has a last axis of labels.

    Returns:
        A tensor shaped like the leading axes of `scores`.

    Example:
        >>> scores = torch.zeros(3, 3, requires_grad=True)
        >>> log_partition(scores).backward()
        >>> scores.grad[1].tolist()
        [0.5, 0.0, 0.5]
    """
    return _log_partition(scores, _batch(scores, lengths, labelled), single_root, projective)


def _gold_indices(values: Tensor, name: str, is_word: Tensor, highest: Tensor | int) -> Tensor:
    """Return gold heads or labels as indices that `gather` accepts, with 0 for the root and the padding."""
    values = torch.as_tensor(values, device=is_word.device)
    if values.shape != is_word.shape or values.is_floating_point():
        wanted = f"whole numbers of shape {tuple(is_word.shape)}, with a place for the root"
        raise DataError(f"{name} must be {wanted}, not {values.dtype} {tuple(values.shape)}.")
    indices = values.long().masked_fill(~is_word, 0)
    wrong = ((indices < 0) | (indices > highest)).nonzero()
    if len(wrong):
        place = wrong[0].tolist()
        raise DataError(f"{name}{place} is {int(indices[tuple(place)])}, which is out of range.")
    return indices


def crf_loss(
    scores: Tensor,
    heads: Tensor,
    lengths: Tensor | ArrayLike | None = None,
    single_root: bool = True,
    projective: bool = False,
    *,
    labels: Tensor | None = None,
) -> Tensor:
    """Return each gold tree's negative log-likelihood: log Z less the tree's score.

    A gold tree that is not one of those summed over is refused, as its loss has no lower bound. So with `projective`,
    first lift its crossing arcs with `hdcore.transition.projectivise`.

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        heads: The gold heads, `[..., dependent]`. Those of the root and the padding are ignored.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        projective: Whether only trees without crossing arcs count.
        labels: The gold labels, `[..., dependent]`, if `scores` has a last axis of labels.

    Returns:
        A tensor shaped like the leading axes of `scores`. Take its sum or mean.

    Example:
        >>> loss = crf_loss(torch.zeros(3, 3), torch.tensor([-1, 2, 0]))  # one of two equal trees
        >>> round(loss.neg().exp().item(), 3)
        0.5
    """
    batch = _batch(scores, lengths, labelled=labels is not None, for_labels="the gold `labels`")
    head_axis = len(batch.axes) + 1
    words = torch.from_numpy(batch.lengths).to(scores.device).reshape(*batch.axes, 1)
    positions = torch.arange(scores.shape[head_axis], device=scores.device)
    is_word = (positions > 0) & (positions <= words)
    arcs = scores
    if labels is not None:
        gold_labels = _gold_indices(labels, "labels", is_word, scores.shape[-1] - 1)
        arcs = scores.take_along_dim(gold_labels[..., None, None], -1).squeeze(-1)
    gold_heads = _gold_indices(heads, "heads", is_word, words)
    batch.check_trees(gold_heads.cpu().numpy(), single_root, projective)
    gold_arcs = arcs.gather(-1, gold_heads.unsqueeze(-1)).squeeze(-1)
    gold_scores = gold_arcs.masked_fill(~is_word, 0).sum(-1, dtype=_sum_type(scores))
    return _log_partition(scores, batch, single_root, projective) - gold_scores


def best_tree(
    scores: Tensor,
    lengths: Tensor | ArrayLike | None = None,
    single_root: bool = True,
    projective: bool = False,
    *,
    labelled: bool = False,
) -> Tensor | tuple[Tensor, ...]:
    """Return the best tree, by Chu-Liu-Edmonds or Eisner, as indices that `gather` accepts.

    Args:
        scores: Arc scores, `[..., dependent, head]`. Index 0 is the root, and `-inf` forbids an arc.
        lengths: Words in each sentence, not counting the root, or a boolean mask `[..., dependent]` of the words.
        single_root: Whether exactly one word hangs from the root.
        projective: Whether only trees without crossing arcs count.
        labelled: Whether `scores` has a last axis of labels.

    Returns:
        `heads[..., dependent]` as int64, with 0 for the root and the padding. If `labelled`, the pair of that and
        `labels[..., dependent]`.

    Example:
        >>> best_tree(torch.tensor([[0.0, 0, 0], [1, 0, 2], [3, 1, 0]]))
        tensor([0, 2, 0])
    """

    def as_indices(values: Any) -> Tensor:
        return torch.from_numpy(values).clamp(min=0).to(scores.device, torch.int64)

    found = _batch(scores, lengths, labelled).best(single_root, projective)
    return tuple(map(as_indices, found)) if labelled else as_indices(found)
