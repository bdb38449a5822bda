"""MQT QCEC, with its defaults or the question's `settings`. "Probably equivalent" is an answer only if asked for."""

from mqt import qcec

from benchmarks.adapters import Fields, NoAnswerError, Timed
from benchmarks.adapters.qiskit_reader import read_circuit

_ANSWERS = {"equivalent": True, "equivalent_up_to_global_phase": True, "not_equivalent": False}


def verify(question: Fields) -> Timed:
    a, b = map(read_circuit, question["files"])
    answers = _ANSWERS | ({"probably_equivalent": True} if question.get("probably") else {})

    def timed() -> Fields:
        answer = qcec.verify(a, b, **question.get("settings", {})).equivalence.name
        if answer not in answers:
            raise NoAnswerError(answer)
        return {"equivalent": answers[answer]}

    return timed
