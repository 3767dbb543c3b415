"""The penalty's terms. Settings, tables and pages all take their list from here."""

from islands.model.terms import basic, yard
from islands.model.terms.term import Term

_NAMED = vars(basic) | vars(yard)
TERMS = {name: term for name, term in _NAMED.items() if isinstance(term, Term)}
"""In the order in which they are written, which is that of the tables' columns."""
