"""Tidying keeps the global phase, which `optimize` may drop."""

import pytest
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from sum_oracle import EVERYDAY, random_circuit

from pzxsum import from_circuit
from pzxsum.budget import UNLIMITED
from pzxsum.synthesis.tidying import tidied_gates
from pzxsum.synthesis.writing import as_circuit


@pytest.mark.parametrize("kind", ["clifford+t", "dyadic", "any"])
def test_the_matrix_is_kept_with_its_global_phase(kind):
    for seed in range(20):
        circuit = random_circuit(seed, 3, 50, EVERYDAY, kind)
        tidied = as_circuit(tidied_gates(circuit.gates, 3, UNLIMITED), 3)
        assert tidied.gates is not circuit.gates
        assert_allclose(unitary(tidied), unitary(circuit), atol=1e-12)
        assert from_circuit(tidied).scalar.is_exact == from_circuit(circuit).scalar.is_exact
