from pzxsum.rewriting.rule import Rule
from pzxsum.rewriting.working import WorkingSum

def expand_where_it_pays(work: WorkingSum) -> None: ...

EXPAND: Rule
