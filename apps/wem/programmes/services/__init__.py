from apps.wem.programmes.services.dispatching import dispatch, end_dispatch
from apps.wem.programmes.services.terms import set_terms

__all__ = ["dispatch", "end_dispatch", "set_terms"]
