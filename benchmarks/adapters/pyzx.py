"""PyZX's equality check. Its amplitudes are measured through `pzxsum.compare`."""

from pyzx.circuit import Circuit

from benchmarks.adapters import Fields, NoAnswerError, Timed


def verify(question: Fields) -> Timed:
    a, b = map(Circuit.from_qasm_file, question["files"])

    def timed() -> Fields:
        if not a.verify_equality(b):
            raise NoAnswerError("no proof found")
        return {"equivalent": True}

    return timed
