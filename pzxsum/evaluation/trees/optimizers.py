"""A tree from the user's own choice of cotengra optimizer."""

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from pzxsum.errors import InputError, PzxsumError
from pzxsum.evaluation.trees.contraction import TreeJob
from pzxsum.evaluation.trees.network import Indices, Network, Path

_FIRST_SYMBOL = 0xE000  # cotengra wants each index as one character, and these are past the surrogates.


def _pairwise(steps: Sequence[Sequence[int]], leaves: int) -> Path:
    """cotengra's steps may take one tensor, or many."""
    numbers, path = list(range(leaves)), list[tuple[int, int]]()
    for first, *others in steps:
        result = numbers[first]
        for other in others:
            path.append((result, numbers[other]))
            result = leaves + len(path) - 1
        numbers.append(result)
    if sorted(itertools.chain.from_iterable(path)) != list(range(2 * leaves - 2)):
        raise PzxsumError("The optimizer's path does not use each tensor once. Pass another one as optimize.")
    return np.array(path, np.int32).reshape(-1, 2)


def optimizers_tree(network: Network, output: Indices, optimize: Any) -> TreeJob:
    import cotengra

    # An index that occurs once costs cotengrust an extra step, and with those its node numbers can overflow.
    uses = Counter(index for indices in (*network.indices, output) for index in indices)
    inputs = [tuple(chr(_FIRST_SYMBOL + i) for i in indices if uses[i] > 1) for indices in network.indices]
    sizes = {symbol: 2 for indices in inputs for symbol in indices}
    ends = tuple(chr(_FIRST_SYMBOL + index) for index in output)
    try:
        tree = cotengra.array_contract_tree(inputs, ends, sizes, optimize=optimize, canonicalize=False)
    except (KeyError, TypeError, ValueError, IndexError) as error:
        raise InputError(
            f"cotengra cannot use optimize={optimize!r} ({error}). "
            "Give a preset such as 'greedy', or a cotengra optimizer."
        ) from error
    sliced = [ord(symbol) - _FIRST_SYMBOL for symbol in tree.sliced_inds]
    return TreeJob(network, _pairwise(tree.get_ssa_path(), len(inputs)), sliced, output)
