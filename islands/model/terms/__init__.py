"""The penalty's terms. Settings, tables and pages all take their list from here."""

from islands.model.terms import basic
from islands.model.terms.term import Term

TERMS = {term.name: term for term in vars(basic).values() if isinstance(term, Term)}
"""In the order in which they are written, which is that of the tables' columns."""
