# cython: boundscheck=True
"""See compiled.pxd."""

cimport cython

from pzxsum.algebra.packed.sets cimport Form
from pzxsum.algebra.packed.terms cimport NONE, Terms

from functools import cache

from pzxsum.algebra.expression import BooleanPolynomial
from pzxsum.rewriting.rule import Match, Rule


@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class Step:
    pass


cdef Step step_at(Index x, Index y, object data):
    cdef Step step = Step.__new__(Step)
    step.x, step.y, step.data = x, y, data
    return step


cdef class CompiledRule:
    def __init__(self, *arguments):
        self.arguments = arguments

    cdef Step find(self, WorkingSum work, Index x):
        raise NotImplementedError

    cdef int take(self, WorkingSum work, Step step) except -1:
        raise NotImplementedError

    cdef object as_match(self, WorkingSum work, Step step):
        variables = (work.name(step.x),) if step.y == NONE else (work.name(step.x), work.name(step.y))
        if type(step.data) is Form:
            return Match(variables, work.unpacked_form(step.data))
        if type(step.data) is Terms:
            return Match(variables, BooleanPolynomial(work.unpacked_polynomial(step.data)))
        return Match(variables)

    cdef Step as_step(self, WorkingSum work, object match):
        variables, data = match
        if isinstance(data, BooleanPolynomial):
            data = work.packed_polynomial(data)
        elif data is not None:
            data = work.packed_form(data)
        return step_at(work.slot(variables[0]), work.slot(variables[1]) if len(variables) > 1 else NONE, data)

    def match(self, WorkingSum work not None, variable):
        cdef Step step = self.find(work, work.slot(variable))
        return None if step is None else self.as_match(work, step)

    def apply(self, WorkingSum work not None, match):
        self.take(work, self.as_step(work, match))

    def __reduce__(self):
        return instance_of, (type(self), *self.arguments)


@cache
def instance_of(kind, *arguments):
    """There is one of each, so that a rule still equals itself after pickling."""
    return kind(*arguments)


def built_in(name, kind, *arguments, **options):
    rule = instance_of(kind, *arguments)
    return Rule(name, rule.match, rule.apply, **options)


@cython.final
cdef class PythonRule(CompiledRule):
    cdef object rule

    cdef Step find(self, WorkingSum work, Index x):
        work.clock.look()  # There is no telling how long it takes.
        match = self.rule.match(work, work.name(x))
        return None if match is None else step_at(x, NONE, match)

    cdef int take(self, WorkingSum work, Step step) except -1:
        self.rule.apply(work, step.data)
        return 0

    cdef object as_match(self, WorkingSum work, Step step):
        return step.data


cdef CompiledRule compiled(object rule):
    owner = getattr(rule.match, "__self__", None)
    if isinstance(owner, CompiledRule) and rule.match == owner.match and rule.apply == owner.apply:
        return owner
    cdef PythonRule wrapped = PythonRule.__new__(PythonRule)
    wrapped.rule = rule
    return wrapped
