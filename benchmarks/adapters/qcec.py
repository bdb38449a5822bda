"""MQT QCEC with its defaults. "Probably equivalent" is no answer."""

from mqt import qcec

from benchmarks.adapters import Fields, NoAnswerError, Timed
from benchmarks.adapters.qiskit_reader import read_circuit

_ANSWERS = {"equivalent": True, "equivalent_up_to_global_phase": True, "not_equivalent": False}


def verify(question: Fields) -> Timed:
    a, b = map(read_circuit, question["files"])

    def timed() -> Fields:
        answer = qcec.verify(a, b).equivalence.name
        if answer not in _ANSWERS:
            raise NoAnswerError(answer)
        return {"equivalent": _ANSWERS[answer]}

    return timed
