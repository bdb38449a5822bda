"""QuPRS, with its Rust backend."""

from QuPRS import check_equivalence

from benchmarks.adapters import Fields, NoAnswerError, Timed
from benchmarks.adapters.qiskit_reader import read_circuit

_ANSWERS = {"equivalent": True, "equivalent*": True, "not_equivalent": False}


def verify(question: Fields) -> Timed:
    a, b = map(read_circuit, question["files"])

    def timed() -> Fields:
        answer = check_equivalence(a, b, backend="rust").equivalent
        if answer not in _ANSWERS:
            raise NoAnswerError(answer)
        return {"equivalent": _ANSWERS[answer]}

    return timed
