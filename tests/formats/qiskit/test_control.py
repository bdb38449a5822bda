"""Qiskit's classical control as objects, as the files that it writes, and as those that we write."""

import copy
import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyzx.circuit.gates import HAD, NOT, Z
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3
from qiskit.circuit import Parameter
from qiskit.circuit.classical import expr, types
from qiskit_oracle import classical_value, qiskit_distribution
from versions import is_at_least, needs

from pzxsum import Conditioned, InputError, Limits, from_qiskit, loads, probability, sample, to_qasm

A, B, OUT = ClassicalRegister(3, "a"), ClassicalRegister(2, "b"), ClassicalRegister(1, "out")
ARITHMETIC = [expr.add, expr.sub, expr.mul] if is_at_least("qiskit", "2.0") else []
RELATIONS = [expr.equal, expr.not_equal, expr.less, expr.less_equal, expr.greater, expr.greater_equal]
BITWISE = [expr.bit_and, expr.bit_or, expr.bit_xor]
OLD_SWITCH = {"experimental": qasm3.ExperimentalFeatures.SWITCH_CASE_V1}


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def resized(node, width):
    return node if node.type.width == width else expr.cast(node, types.Uint(width))


def number(rng, depth, leaves):
    """A random Uint expression. A literal stands only beside a value whose width it takes."""
    form = rng.randrange(8) if depth else 0
    if form == 0:
        return expr.lift(rng.choice(leaves))
    left, right = number(rng, depth - 1, leaves), number(rng, rng.randrange(depth), leaves)
    width = left.type.width
    if form == 1:
        return expr.bit_not(left)
    if form == 2:
        return expr.cast(rng.choice([left, truth(rng, depth - 1, leaves)]), types.Uint(rng.randint(1, 5)))
    if form == 3:
        return rng.choice([expr.shift_left, expr.shift_right])(left, rng.choice([right, rng.randrange(4)]))
    if form == 4 and ARITHMETIC:
        return expr.div(left, expr.bit_or(right, 1 << rng.randrange(right.type.width)))
    operation = rng.choice(BITWISE + 2 * ARITHMETIC)
    other = rng.choice([resized(right, width) if operation in BITWISE else right, rng.randrange(1 << width)])
    return operation(*rng.sample([left, other], 2))


def truth(rng, depth, leaves):
    form = rng.randrange(8) if depth else 0
    if form == 0:
        return expr.lift(rng.choice([*A, *B]))
    whole, part = number(rng, depth - 1, leaves), truth(rng, depth - 1, leaves)
    if form == 1:
        return rng.choice([expr.logic_not(whole), expr.bit_not(part), expr.cast(whole, types.Bool())])
    if form == 2:
        return expr.index(whole, rng.choice([rng.randrange(whole.type.width), expr.lift(B)]))
    if form == 3:
        return rng.choice([expr.logic_and, expr.logic_or])(part, whole)
    if form == 4:
        return rng.choice([*BITWISE, expr.equal, expr.not_equal])(part, truth(rng, depth - 1, leaves))
    other = rng.choice([number(rng, depth - 1, leaves), rng.randrange(1 << whole.type.width)])
    return rng.choice(RELATIONS)(*rng.sample([whole, other], 2))


def every_form(qc):
    circuit = from_qiskit(qc)
    texts = {qasm3.dumps(qc), qasm3.dumps(qc, **OLD_SWITCH)}
    files = [loads(text) for text in sorted(texts)]
    return [circuit, *files, loads(to_qasm(circuit)), loads(to_qasm(files[0]))]


def assert_truth_table(test):
    qc = QuantumCircuit(QuantumRegister(6), A, B, OUT)
    qc.h(range(5))
    qc.measure(range(5), range(5))
    with qc.if_test(test):
        qc.x(5)
    qc.measure(5, 5)
    inputs = [f"{value:05b}" for value in range(32)]
    read = {bits: dict(zip([*A, *B], map(int, bits), strict=True)).get for bits in inputs}
    expected = {bits + str(classical_value(test, read[bits])) for bits in inputs}
    circuits = every_form(qc)
    for circuit in circuits:
        assert set(sample(circuit, 1000, seed=0)) == expected, to_qasm(circuit)
    assert probability(circuits[0], {5: 1}) == Fraction(sum(bits[-1] == "1" for bits in expected), 32)


@seeded(60)
@given(st.randoms(use_true_random=True))
def test_random_expressions(rng):
    assert_truth_table(truth(rng, rng.randint(1, 4), [A, B]))


@needs("qiskit", "2.0")
def test_floats():
    a, b = (expr.cast(register, types.Float()) for register in (A, B))
    assert_truth_table(expr.less(a, 2.5))
    assert_truth_table(expr.greater_equal(expr.div(a, expr.add(b, 0.5)), expr.mul(expr.sub(b, 0.1), 1.5)))
    assert_truth_table(expr.equal(expr.cast(expr.mul(a, 0.7), types.Uint(2)), B))
    assert_truth_table(expr.cast(expr.sub(a, b), types.Bool()))
    if hasattr(expr, "negate"):
        assert_truth_table(expr.less(expr.negate(a), expr.sub(b, 4.0)))


def test_literals_that_lose_their_width_in_a_file():
    five = expr.lift(5, types.Uint(3))
    assert_truth_table(expr.equal(A, expr.bit_not(five)))
    assert_truth_table(expr.less(expr.shift_left(five, B), A))
    assert_truth_table(expr.index(five, B))


def add_statements(qc, rng, depth, variable):
    leaves = [A, B, variable]
    for _ in range(rng.randint(1, 2)):
        form, qubit = rng.randrange(7 if depth else 4), rng.randrange(2)
        if form == 0:
            rng.choice([qc.x, qc.h, qc.reset])(qubit)
        elif form == 1:
            qc.ry(1, qubit)
            qc.measure(qubit, rng.choice([*A, *B]))
        elif form == 2:
            target = expr.lift(rng.choice(leaves))
            qc.store(target, resized(number(rng, 1, leaves), target.type.width))
        elif form == 3:
            index = resized(expr.lift(rng.choice(leaves)), 1)
            qc.store(rng.choice([A[0], expr.index(A, index), expr.index(variable, 1)]), truth(rng, 1, leaves))
        elif form == 4:
            with qc.if_test(truth(rng, 1, leaves)) as otherwise:
                add_statements(qc, rng, depth - 1, variable)
            with otherwise:
                add_statements(qc, rng, depth - 1, variable)
        else:
            target = rng.choice([expr.lift(A[1]), number(rng, 1, leaves)])
            values = range(1 << getattr(target.type, "width", 1))
            labels = rng.sample(values, min(len(values), 3))
            with qc.switch(target) as case:
                for group in filter(None, (labels[:1], labels[1:], [case.DEFAULT] * rng.randrange(2))):
                    with case(*group):
                        add_statements(qc, rng, depth - 1, variable)


@seeded(12)
@given(st.randoms(use_true_random=True))
def test_random_programs(rng):
    qc = QuantumCircuit(QuantumRegister(2), A, B, OUT)
    for bit in (A[0], A[1], B[0]):
        qc.h(0)
        qc.measure(0, bit)
    variable = qc.add_var("v", expr.lift(rng.randrange(4), types.Uint(2)))
    add_statements(qc, rng, 2, variable)
    add_statements(qc, rng, 1, variable)
    qc.store(B, expr.bit_xor(B, variable))
    qc.measure(1, OUT)
    expected = qiskit_distribution(qc)
    for circuit in every_form(qc):
        outcome = rng.choice(sorted(expected))
        assert float(probability(circuit, outcome)) == pytest.approx(expected[outcome])
    assert set(sample(qc, 5, seed=0)) <= set(expected)


def test_a_switch_tests_once_although_a_case_changes_the_bits():
    qc = QuantumCircuit(QuantumRegister(2), B, OUT)
    with qc.switch(B) as case:
        with case(0):
            qc.x(0)
            qc.measure(0, B[0])
        with case(1, case.DEFAULT):
            qc.x(1)
    qc.measure(1, OUT)
    for circuit in every_form(qc):
        assert probability(circuit, "100") == 1


def test_a_plain_switch_is_made_of_conditioned_gates():
    qc = QuantumCircuit(QuantumRegister(1), B)
    with qc.switch(B) as case:
        for label, gate in ((2, qc.x), (1, qc.z), (case.DEFAULT, qc.h)):
            with case(label):
                gate(0)
    inner = Conditioned([0, 1], [1, 0], [Z(0)], [HAD(0)])
    assert from_qiskit(qc).gates == [Conditioned([0, 1], [0, 1], [NOT(0)], [inner])]


def test_a_switch_with_hundreds_of_cases():
    wide = ClassicalRegister(9, "wide")
    qc = QuantumCircuit(QuantumRegister(10), wide, OUT)
    qc.h(range(9))
    qc.measure(range(9), wide)
    with qc.switch(wide) as case:
        for label in range(400):
            with case(label):
                (qc.z if label % 3 else qc.x)(9)
    qc.measure(9, OUT)
    for circuit in (pickle.loads(pickle.dumps(from_qiskit(qc))), loads(qasm3.dumps(qc))):
        for bits in sample(circuit, 300, seed=0):
            label = int(bits[8::-1], 2)
            assert bits[9] == str(int(label < 400 and label % 3 == 0))


def test_loops_inside_a_switch_and_switches_inside_a_loop():
    qc = QuantumCircuit(QuantumRegister(1), B, OUT)
    with qc.for_loop(range(2)), qc.switch(B) as case, case(0), qc.for_loop(range(1, 3)) as counter:
        qc.rx(counter * Parameter("turn"), 0)
    qc.measure(0, OUT)
    circuit = from_qiskit(qc, parameters={"turn": 3.141592653589793 / 12})
    assert probability(circuit, "001") == Fraction(1, 2)


@needs("qiskit", "2.6")
def test_a_loop_over_a_variable_keeps_its_width():
    qc = QuantumCircuit(QuantumRegister(1), B, OUT)
    counter = expr.Var.new("i", types.Uint(2))
    with qc.for_loop(range(4), counter), qc.if_test(expr.equal(B, expr.add(counter, 1))):
        qc.x(0)
    qc.measure(0, OUT)
    for circuit in every_form(qc):
        assert probability(circuit, "001") == 1


def test_joined_circuits_do_not_share_the_values_of_variables():
    qc = QuantumCircuit(QuantumRegister(1), OUT)
    seen = qc.add_var("seen", False)
    with qc.if_test((OUT, 0)):
        qc.store(seen, True)
    with qc.if_test(seen):
        qc.x(0)
    qc.measure(0, OUT)
    for circuit in every_form(qc):
        assert probability(circuit + copy.deepcopy(circuit), "1") == 1


def test_inputs_are_refused_where_they_are_read():
    qc = QuantumCircuit(1)
    given_later = qc.add_input("later", types.Bool())
    qc.x(0)
    assert from_qiskit(qc).gates == [NOT(0)]
    with qc.if_test(given_later):
        qc.x(0)
    with pytest.raises(InputError, match="run-time input 'later'"):
        from_qiskit(qc)
    with pytest.raises(InputError, match="input of type 'bool'"):
        loads(qasm3.dumps(qc))


@needs("qiskit", "2.0")
def test_durations_and_float_variables_are_refused_by_name():
    from qiskit.circuit import Duration

    for build, cause in [
        (lambda qc: expr.less(Duration.ns(1), Duration.ns(2)), "Duration"),
        (lambda qc: expr.less(qc.add_var("level", 0.5), 1.0), "Float variable 'level'"),
    ]:
        qc = QuantumCircuit(1)
        with qc.if_test(build(qc)):
            qc.x(0)
        with pytest.raises(InputError, match=cause):
            from_qiskit(qc)


def test_an_expression_counts_against_the_limits():
    first, second = ClassicalRegister(40), ClassicalRegister(40)
    qc = QuantumCircuit(QuantumRegister(1), first, second)
    with qc.if_test(expr.less(first, second)):
        qc.x(0)
    assert len(from_qiskit(qc, limits=Limits(gates=400)).gates) == 1
    with pytest.raises(InputError, match=r"Limits\(gates"):
        from_qiskit(qc, limits=Limits(gates=100))
