"""QuiZX: full simplification, then stabilizer decomposition on all cores."""

import cmath
from pathlib import Path

import quizx

from benchmarks.adapters import Fields, NoAnswerError, Timed, amplitude_fields


def amplitude(question: Fields) -> Timed:
    # Its rz is the phase gate that OpenQASM calls u1.
    g = quizx.qasm(Path(question["files"][0]).read_text().replace("u1(", "rz("))

    def timed() -> Fields:
        g.apply_state("0" * question["qubits"])
        g.apply_effect(question["output"])
        quizx.full_simp(g)
        decomposer = quizx.Decomposer(g)
        decomposer.with_full_simp()
        decomposer.with_split_graph_components(True)
        try:
            decomposer.decompose_parallel(driver_type=question["driver"])
        except BaseException as panic:
            if "No ts" not in str(panic):
                raise
            raise NoAnswerError("it decomposes only multiples of pi/4") from None
        value = complex(decomposer.get_scalar().to_number())
        return amplitude_fields(value) if cmath.isfinite(value) else {"overflowed": True}

    return timed
