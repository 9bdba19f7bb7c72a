from apps.dispatch.predispatch import urls as predispatch
from apps.dispatch.urls import conformance, constraints, runs, studies

urlpatterns = [
    *runs.urlpatterns,
    *studies.urlpatterns,
    *conformance.urlpatterns,
    *constraints.urlpatterns,
    *predispatch.urlpatterns,
]
